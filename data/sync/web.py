"""The whole of a file at a URL, or an error."""

import base64
import http.client
import string
from fnmatch import fnmatch
from ipaddress import ip_address
from typing import Any
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit

from data.lists import limits
from data.sync.source import Source, SyncError, why_unavailable


def download(source: Source) -> bytes:
    """At most one byte more than a list may have."""
    _check_encrypted(source, source.address)
    direct = [request.ProxyHandler({})] if _is_loopback(source.address) else []
    opener = request.build_opener(request.HTTPSHandler(context=source.tls()), _Redirects(source), *direct)
    try:
        with opener.open(_request(source, source.address), timeout=source.timeout_seconds) as response:
            return _body(response)
    except HTTPError as error:
        cure = "; check sync.user and sync.password_file" if error.code in (401, 403) else ""
        raise SyncError("unavailable", f"it answered {error.code} {error.reason}{cure}") from None
    except (http.client.InvalidURL, UnicodeError):
        raise SyncError("unavailable", "it is not a URL that can be asked for") from None
    except (OSError, http.client.HTTPException) as error:
        raise SyncError(
            "unavailable", why_unavailable(error.reason if isinstance(error, URLError) else error)
        ) from None


def _body(response: http.client.HTTPResponse) -> bytes:
    try:
        content = response.read(limits.FILE_BYTES + 1)
    except (OSError, http.client.HTTPException) as error:
        raise SyncError("partial", f"it broke off ({error!r})") from None
    if response.status == http.HTTPStatus.PARTIAL_CONTENT or (response.length and len(content) <= limits.FILE_BYTES):
        raise SyncError("partial", f"it broke off after {len(content):,} bytes")
    return content


def _request(source: Source, url: str) -> request.Request:
    """The password is for the source's own host alone. With no user, it is a bearer token."""
    asking = request.Request(quote(url, safe=string.punctuation), headers={"User-Agent": "chahao"})
    if urlsplit(url).netloc == urlsplit(source.address).netloc and (password := source.password()):
        basic = base64.b64encode(f"{source.user}:{password}".encode()).decode()
        asking.add_unredirected_header("Authorization", f"Basic {basic}" if source.user else f"Bearer {password}")
    return asking


class _Redirects(request.HTTPRedirectHandler):
    def __init__(self, source: Source) -> None:
        self._source = source

    def redirect_request(self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> request.Request:
        host, source = urlsplit(newurl).hostname or "", self._source
        if host != urlsplit(source.address).hostname and not any(fnmatch(host, each) for each in source.redirect_hosts):
            raise SyncError("unavailable", f"it redirects to {host}; if that is right, add it to sync.redirect_hosts")
        _check_encrypted(source, newurl)
        return _request(source, newurl)


def _check_encrypted(source: Source, url: str) -> None:
    scheme = urlsplit(url).scheme
    if scheme != "https" and (scheme != "http" or (source.require_tls and not _is_loopback(url))):
        raise SyncError("unavailable", f"{scheme}:// is not encrypted; use https://, or set sync.require_tls = false")


def _is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
