"""Looks up host names for pjsua2, which would otherwise stop every call until the system's resolver has answered.

It waits without blocking only for a name server, so it is given one on loopback (RFC 1035) that asks the system.
"""

import ctypes
import socket
import socketserver
import struct
import sys
import threading
import time
from contextlib import suppress

from telephony.addresses import LOOPBACK
from telephony.config import Seconds
from telephony.library import pj

_FRESH: Seconds = 30
_TIME_TO_LIVE = 5
_HEADER = struct.Struct("!6H")
_A_RECORD = struct.pack("!2H", 1, 1)
_ANSWER, _NO_SUCH_NAME = 0x8180, 0x8183
_THE_QUESTION = b"\xc0\x0c"


class NameServer(socketserver.ThreadingUDPServer):
    """The last address of a name stands while it is looked up again, and for as long as that fails."""

    daemon_threads = True

    def __init__(self) -> None:
        super().__init__((LOOPBACK, 0), _Query)
        self.known: dict[str, tuple[str, Seconds]] = {}
        threading.Thread(target=self.serve_forever, args=(3600,), daemon=True).start()

    def look_up(self, name: str) -> str | None:
        with suppress(OSError, UnicodeError):
            self.known[name] = socket.gethostbyname(name), time.monotonic()
        return self.known[name][0] if name in self.known else None

    def handle_error(self, request: object, client_address: object) -> None:
        """What is not a query gets no answer."""

    def serve_pjsua2(self) -> None:
        """Its Python classes take only port 53. A build that hides its C functions goes on asking the system itself."""
        with suppress(AttributeError, OSError):
            library = ctypes.CDLL(sys.modules[pj.Endpoint.__module__]._pjsua2.__file__)
            library.pjsua_get_pjsip_endpt.restype = ctypes.c_void_p
            endpoint, resolver = ctypes.c_void_p(library.pjsua_get_pjsip_endpt()), ctypes.c_void_p()
            host, port = _Text(LOOPBACK.encode(), len(LOOPBACK)), ctypes.c_uint16(self.server_address[1])
            if library.pjsip_endpt_create_resolver(endpoint, ctypes.byref(resolver)) == 0:
                library.pj_dns_resolver_set_ns(resolver, 1, ctypes.byref(host), ctypes.byref(port))
                library.pjsip_endpt_set_resolver(endpoint, resolver)


class _Text(ctypes.Structure):
    """pj_str_t"""

    _fields_ = (("characters", ctypes.c_char_p), ("length", ctypes.c_ssize_t))


class _Query(socketserver.BaseRequestHandler):
    server: NameServer

    def handle(self) -> None:
        query, labels, at = self.request[0], [], _HEADER.size
        while query[at]:
            labels.append(query[at + 1 : at + 1 + query[at]].decode())
            at += 1 + query[at]
        name, question = ".".join(labels), query[_HEADER.size : at + 1 + len(_A_RECORD)]
        if not question.endswith(_A_RECORD):
            self._reply(question, None)
        elif name not in self.server.known:
            self._reply(question, self.server.look_up(name))
        else:
            address, found = self.server.known[name]
            self._reply(question, address)
            if time.monotonic() > found + _FRESH:
                self.server.known[name] = address, time.monotonic()
                self.server.look_up(name)

    def _reply(self, question: bytes, address: str | None) -> None:
        query, connection = self.request
        flags = _ANSWER if address else _NO_SUCH_NAME
        reply = _HEADER.pack(_HEADER.unpack_from(query)[0], flags, 1, bool(address), 0, 0) + question
        if address:
            reply += _THE_QUESTION + _A_RECORD + struct.pack("!IH", _TIME_TO_LIVE, 4) + socket.inet_aton(address)
        connection.sendto(reply, self.client_address)
