"""Decides whether the console may listen where it is asked to, and runs it."""

import socket
import ssl
import threading
import webbrowser
from contextlib import suppress
from ipaddress import IPv4Address

import uvicorn

from app.console.access import Access
from app.console.application import make_application
from app.console.guard import Perimeter
from app.console.office import Office
from app.errors import USER_ERRORS, AppError
from app.settings import Settings
from app.settings.console import ConsoleSettings
from app.settings.folders import password_file
from data.lists.limits import MEGABYTE
from data.search import find_entries
from telephony.addresses import Address

_LARGEST_MESSAGE = 1 << 16
_MOST_CONNECTIONS = 200


def serve_console(settings: Settings, browse: bool = False) -> None:
    console, listen = settings.console, Address.parse(settings.console.listen)
    private = IPv4Address(listen.host).is_loopback and console.origin is None
    access = Access(password_file(settings), by_link=private)
    if not private:
        _check_exposure(console, listen, access)
    perimeter = Perimeter(_origins(console, listen), console.upload_megabytes * MEGABYTE, _proxy(console))
    try:
        listener = socket.create_server(listen)
    except OSError as error:
        raise AppError(f"cannot listen on {listen}: {error.strerror}; see --listen") from None
    with listener:
        office = Office(settings)
        config = uvicorn.Config(
            make_application(office, access, perimeter),
            ssl_certfile=console.tls_certificate,
            ssl_keyfile=console.tls_key,
            # The link's secret must not reach a log.
            access_log=False,
            log_level="warning",
            proxy_headers=False,
            server_header=False,
            ws_max_size=_LARGEST_MESSAGE,
            limit_concurrency=_MOST_CONNECTIONS,
            timeout_graceful_shutdown=2,
        )
        threading.Thread(target=_warm, args=(office,), daemon=True).start()
        link = f"{next(iter(perimeter.origins))}/" + (f"?secret={access.secret}" if private else "")
        print(f"The console is at {link}\nCtrl-C stops it.", flush=True)
        if browse:
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _check_exposure(console: ConsoleSettings, listen: Address, access: Access) -> None:
    where = console.origin or listen.host
    if not access.has_password:
        raise AppError(f"a console at {where} needs a password: run `chahao console --set-password`")
    if console.tls_certificate is None and console.proxy is None:
        raise AppError(f"a console at {where} needs console.tls_certificate, or console.proxy if a proxy does the TLS")
    if console.origin is None and IPv4Address(listen.host).is_unspecified:
        raise AppError(f"listening on {listen.host} needs console.origin, such as https://chahao.example.edu:8560")


def _origins(console: ConsoleSettings, listen: Address) -> list[str]:
    if console.tls_certificate is not None:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(console.tls_certificate, console.tls_key, "")
        except OSError as error:
            raise AppError(f"{console.tls_certificate} and its key cannot be used: {error.strerror}") from None
    if console.origin is not None:
        return [console.origin]
    scheme, usual_port = ("https", 443) if console.tls_certificate else ("http", 80)
    hosts = [listen.host, *["localhost"] * IPv4Address(listen.host).is_loopback]
    return [f"{scheme}://{host}" + f":{listen.port}" * (listen.port != usual_port) for host in hosts]


def _proxy(console: ConsoleSettings) -> str | None:
    return str(console.proxy) if console.proxy else None


def _warm(office: Office) -> None:
    """So that the first search and the first call need not wait. If the models cannot load, that call says why."""
    with suppress(*USER_ERRORS):
        find_entries(office.snapshot().directory.entries, "?")
        office.receptionist()
