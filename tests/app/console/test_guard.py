"""Who is let in."""

import re
import uuid
from types import SimpleNamespace

import pytest
from starlette.routing import Mount, WebSocketRoute
from starlette.testclient import TestClient
from starlette.websockets import WebSocketDisconnect

from app.console.access import Access
from app.console.application import make_application
from app.console.guard import Perimeter
from app.console.office import Office
from app.console.passwords import store_password
from app.console.serving import serve_console
from app.errors import AppError
from app.settings import Settings
from app.settings.folders import password_file
from tests.app.console.conftest import ORIGIN

PUBLIC = "https://chahao.invalid"
SOCKET = "ws://127.0.0.1:8560/try/call"


def requests_of(application):
    """A method and a path for every route but the login's and the WebSocket."""
    for route in application.routes:
        path = re.sub(r"\{\w+(:int)?\}", "1", re.sub(r"\{\w+:uuid\}", str(uuid.uuid4()), route.path))
        if isinstance(route, Mount):
            yield "GET", f"{path}/console.js"
        elif not isinstance(route, WebSocketRoute) and path != "/login":
            yield min(route.methods), path


@pytest.mark.parametrize("query", ["", "?secret=", "?secret=王"])
def test_every_route_refuses_a_stranger(application, query):
    stranger = TestClient(application, ORIGIN, headers={"Origin": ORIGIN}, cookies={"chahao-8560": "guess"})
    requests = list(requests_of(application))
    assert len(requests) > 30
    for method, path in requests:
        response = stranger.request(method, path + query)
        assert (response.status_code, "王小明" in response.text) == (401, False), path
    with pytest.raises(WebSocketDisconnect), stranger.websocket_connect(f"{SOCKET}?rate=8000"):
        pass


@pytest.mark.parametrize(
    "header", [{"Host": "evil.invalid:8560"}, {"Origin": "http://127.0.0.1:9"}, {"Origin": "null"}]
)
def test_every_route_refuses_another_site_even_with_the_cookie(application, clerk, header):
    for method, path in requests_of(application):
        assert clerk.request(method, path, headers=header, data={"token": clerk.token}).status_code == 403, path
    with (
        pytest.raises(WebSocketDisconnect),
        clerk.websocket_connect(f"{SOCKET}?rate=8000&token={clerk.token}", headers=header),
    ):
        pass


def test_every_change_needs_the_pages_token_and_an_origin(application, clerk):
    changes = [path for method, path in requests_of(application) if method == "POST"]
    assert {clerk.post(path, data={"token": "guess"}).status_code for path in changes} == {403}
    with pytest.raises(WebSocketDisconnect), clerk.websocket_connect(f"{SOCKET}?rate=8000"):
        pass
    del clerk.headers["Origin"]
    assert {clerk.submit(path).status_code for path in changes} == {403}


def test_logging_out_ends_the_session(clerk):
    clerk.submit("/logout")
    assert clerk.get("/").status_code == 401


def test_an_upload_has_a_limit_whatever_its_length_is_said_to_be(clerk):
    assert clerk.submit("/import", ("big.csv", bytes(1_100_000))).status_code == 413
    chunks = (b"x" * 100_000 for _ in range(11))
    assert clerk.post(
        "/undo", content=chunks, headers={"Content-Type": "application/x-www-form-urlencoded"}
    ).status_code in (400, 413)


@pytest.fixture
def behind_a_proxy(settings):
    store_password(password_file(settings), "open sesame")
    access = Access(password_file(settings), by_link=False)
    application = make_application(Office(settings), access, Perimeter([PUBLIC], 10_000, "127.0.0.7"))
    return lambda peer, client="192.0.2.1": TestClient(
        application, PUBLIC, headers={"Origin": PUBLIC, "X-Forwarded-For": client}, client=(peer, 1)
    )


def test_a_password_lets_in_until_it_is_changed(behind_a_proxy, settings):
    browser = behind_a_proxy("127.0.0.7")
    response = browser.post("/login", data={"password": "open sesame"})
    assert "王小明" in response.text and {"Secure", "HttpOnly"} <= set(
        response.history[0].headers["set-cookie"].split("; ")
    )
    assert "sesame" not in password_file(settings).read_text() and password_file(settings).stat().st_mode & 0o077 == 0
    store_password(password_file(settings), "another sesame")
    assert browser.get("/").status_code == 401
    assert behind_a_proxy("127.0.0.8").get("/login").status_code == 403


def test_guessing_is_slowed_for_that_client_alone(behind_a_proxy, monkeypatch):
    monkeypatch.setattr("app.console.access.time", SimpleNamespace(monotonic=lambda: 1000.0))
    monkeypatch.setattr("app.console.access.is_password", lambda _, attempt: attempt == "right")
    guesses = [
        behind_a_proxy("127.0.0.7", f"10.0.0.{n}, 192.0.2.1").post("/login", data={"password": word})
        for n, word in enumerate(["a", "b", "c", "right"])
    ]
    assert [each.status_code for each in guesses] == [401, 401, 401, 429]
    assert behind_a_proxy("127.0.0.7", "192.0.2.2").post("/login", data={"password": "right"}).status_code == 200


@pytest.mark.parametrize(
    ("console", "has_password", "complaint"),
    [
        ({"listen": "192.0.2.20:8560"}, False, "needs a password"),
        ({"origin": PUBLIC, "proxy": "127.0.0.1"}, False, "needs a password"),
        ({"listen": "192.0.2.20"}, True, "needs console.tls_certificate"),
        ({"listen": "0.0.0.0", "tls_certificate": "a", "tls_key": "a"}, True, "needs console.origin"),
        ({"tls_certificate": "missing", "tls_key": "missing"}, False, "cannot be used"),
    ],
)
def test_it_does_not_start_where_it_would_be_exposed(tmp_path, console, has_password, complaint):
    settings = Settings(console=console, server={"state_folder": tmp_path})
    if has_password:
        store_password(password_file(settings), "open sesame")
    with pytest.raises(AppError, match=complaint):
        serve_console(settings)
