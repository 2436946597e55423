"""Stands before every route, so that none can forget to ask who is there."""

from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.console.access import Access, Session

LOGIN = "/login"
_OPEN_TO_ALL = (LOGIN, "/static/console.css")
_STRANGERS_BYTES = 4096
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "style-src-attr 'unsafe-inline'; img-src 'self' data:; media-src 'self' blob:; connect-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Perimeter:
    origins: Collection[str]
    """Where the console's own pages are, as a browser writes that."""
    upload_bytes: int
    proxy: str | None = None
    """The only peer that is listened to, if there is one."""

    @property
    def cookie(self) -> str:
        """Browsers send a host's cookies to all its ports, so each console has its own name."""
        return f"chahao-{urlsplit(next(iter(self.origins))).port or 0}"

    def cookie_header(self, session: Session) -> str:
        secure = all(origin.startswith("https:") for origin in self.origins)
        return f"{self.cookie}={session.id}; Path=/; HttpOnly; SameSite=Lax" + "; Secure" * secure


class Guard:
    def __init__(self, app: ASGIApp, access: Access, perimeter: Perimeter, stranger: ASGIApp) -> None:
        """`stranger` answers a request that has no session."""
        self._app, self._access, self._perimeter, self._stranger = app, access, perimeter, stranger
        self._hosts = {urlsplit(origin).netloc for origin in perimeter.origins}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        connection = HTTPConnection(scope)
        session, opened = self._access.session(connection.cookies.get(self._perimeter.cookie, "")), None
        refusal = self._refusal(connection)
        if not (session or refusal) and scope.get("method") == "GET" and "secret" in connection.query_params:
            session = opened = self._access.by_link(connection.query_params["secret"])
        scope["state"] = {"session": session}

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if opened:
                    headers.append("Set-Cookie", self._perimeter.cookie_header(opened))
            await send(message)

        if scope["type"] == "websocket":
            refused = refusal or session is None
            return await (send({"type": "websocket.close"}) if refused else self._app(scope, receive, send))
        app = PlainTextResponse(refusal, 403) if refusal else self._app
        if not (refusal or session or scope["path"] in _OPEN_TO_ALL):
            app = self._stranger
        most = self._perimeter.upload_bytes if session else _STRANGERS_BYTES
        return await app(scope, _limited(receive, most), send_with_headers)

    def _refusal(self, connection: HTTPConnection) -> str:
        if self._perimeter.proxy and (connection.client is None or connection.client.host != self._perimeter.proxy):
            return "Only the proxy named in console.proxy may connect."
        if connection.headers.get("host", "").lower() not in self._hosts:
            return "This is not the console's address; see console.origin."
        origin, reads = connection.headers.get("origin"), connection.scope.get("method") in ("GET", "HEAD")
        if origin not in self._perimeter.origins and (origin is not None or not reads):
            return "The request does not come from the console's own pages."
        return ""


def _limited(receive: Receive, most: int) -> Receive:
    """Content-Length may be missing or false, so the bytes are counted."""

    async def counting() -> Message:
        nonlocal most
        message = await receive()
        most -= len(message.get("body", b""))
        if most < 0:
            raise HTTPException(413)
        return message

    return counting
