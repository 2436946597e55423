"""All the accounts that a search of an LDAP or Active Directory server finds, or an error."""

import math
import ssl
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

import ldap3
from ldap3.core.exceptions import LDAPException, LDAPInvalidFilterError, LDAPStartTLSError

from data.lists.formats.accounts import Account
from data.lists.sheet import check_row_count
from data.sync.source import Source, SyncError, why_unavailable

_PAGED_RESULTS = "1.2.840.113556.1.4.319"
"""RFC 2696."""
_LIMITS = {
    "sizeLimitExceeded": "let this account page through them all (in OpenLDAP: size.prtotal=unlimited)",
    "adminLimitExceeded": "lower sync.page_size, or raise the server's limits for this account",
    "timeLimitExceeded": "narrow sync.filter, or raise the server's time limit",
}
_CURES = {
    "invalidCredentials": "check sync.user and sync.password_file",
    "noSuchObject": "check sync.base, and that this account may read it",
    "invalidDNSyntax": "check sync.base and sync.user",
    "referral": "sync.base is kept on another server, which sync.source should name",
    "operationsError": "Active Directory needs sync.user and sync.password_file",
}


class _VerifiedTls(ldap3.Tls):
    """Leaves the checking to the standard library. ldap3 turns that off, and matches host names by itself."""

    def __init__(self, context: ssl.SSLContext) -> None:
        super().__init__(validate=ssl.CERT_REQUIRED)
        self._context = context

    def wrap_socket(self, connection: ldap3.Connection, do_handshake: bool = False) -> None:
        connection.socket = self._context.wrap_socket(connection.socket, server_hostname=connection.server.host)


def search_accounts(source: Source, attributes: Sequence[str]) -> list[Account]:
    url = urlsplit(source.address)
    server = ldap3.Server(
        url.hostname or "",
        url.port,
        use_ssl=url.scheme == "ldaps",
        tls=_VerifiedTls(source.tls()),
        get_info=ldap3.NONE,
        connect_timeout=source.timeout_seconds,
    )
    # A referral would take the password to a host that nobody named.
    connection = ldap3.Connection(
        server,
        source.user,
        source.password(),
        auto_referrals=False,
        read_only=True,
        check_names=False,
        receive_timeout=math.ceil(source.timeout_seconds),
    )
    accounts: list[Account] = []
    try:
        _log_in(connection, start_tls=url.scheme == "ldap" and source.require_tls)
        for account in _pages(connection, source, attributes):
            accounts.append(account)
            check_row_count(len(accounts))
    except LDAPInvalidFilterError:
        raise SyncError("unavailable", f"sync.filter is not an LDAP filter, such as {Source('').filter}") from None
    except (LDAPException, OSError) as error:
        if accounts:
            raise SyncError("partial", f"it broke off after {len(accounts):,} entries ({error})") from None
        raise SyncError("unavailable", why_unavailable(connection.last_error or error)) from None
    finally:
        with suppress(LDAPException, OSError):
            connection.unbind()
    return accounts


def _log_in(connection: ldap3.Connection, start_tls: bool) -> None:
    connection.open(read_server_info=False)
    try:
        if start_tls and not connection.start_tls(read_server_info=False):
            raise LDAPStartTLSError
    except LDAPStartTLSError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise
        cure = "use ldaps://, or set sync.require_tls = false to send everything in the clear"
        raise SyncError("unavailable", f"it does not offer StartTLS; {cure}") from None
    if not connection.bind(read_server_info=False):
        raise _refusal(connection.result, 0)


def _pages(connection: ldap3.Connection, source: Source, attributes: Sequence[str]) -> Iterator[Account]:
    """ldap3's own paged search ends quietly at the server's size limit, as if that were everyone."""
    cookie, count = None, 0
    while True:
        connection.search(
            source.base, source.filter, attributes=attributes, paged_size=source.page_size, paged_cookie=cookie
        )
        page = [item for item in connection.response or () if item["type"] == "searchResEntry"]
        count += len(page)
        if connection.result["result"]:
            raise _refusal(connection.result, count)
        for item in page:
            values = item["raw_attributes"].items()
            yield {name: [v.decode(errors="replace") for v in raw or ()] for name, raw in values} | {"dn": [item["dn"]]}
        paging = connection.result.get("controls", {}).get(_PAGED_RESULTS)
        if not (cookie := paging and paging["value"]["cookie"]):
            return


def _refusal(result: Mapping[str, Any], count: int) -> SyncError:
    name = result["description"]
    if name in _LIMITS or count:
        return SyncError("partial", f"it stopped after {count:,} entries ({name}); {_LIMITS.get(name, 'try again')}")
    return SyncError("unavailable", f"it answered {name}; {_CURES.get(name) or result['message'] or 'see its log'}")
