"""`chahao sync` with a list at a path or a URL."""

import os
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from data.sync import fetching
from tests.telephony import peers

ROWS = [f"第{n}會議室,{2100 + n}\n" for n in range(60)]
LIST = ("姓名,分機\n" + "".join(ROWS)).encode()


def write(content, path="list.csv"):
    Path(path).write_bytes(content)
    os.utime(path, (0, 0))
    return path


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.credentials.append(self.headers["Authorization"])
        path, port = self.path.partition("?")[0], self.server.server_port
        status, headers, body = {
            "/list": (200, {}, LIST),
            "/short": (200, {"Content-Length": len(LIST)}, LIST[:-20]),
            "/chunks": (200, {"Transfer-Encoding": "chunked"}, b"%x\r\n%b\r\n" % (len(LIST) - 20, LIST[:-20])),
            "/empty": (200, {}, b""),
            "/login": (200, {}, b"<html><body><form>Log in</form></body></html>"),
            "/moved": (302, {"Location": "/list"}, b""),
            "/elsewhere": (302, {"Location": f"http://localhost:{port}/list"}, b""),
        }.get(path, (503, {}, b""))
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(certificate=None):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        server.credentials, server.url = [], f"http{'s' * bool(certificate)}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def web():
    with serving() as server:
        yield server


def test_path_starts_from_the_settings_file_and_corrections_are_kept(run, monkeypatch, tmp_path):
    (tmp_path / "etc").mkdir()
    write("同仁,分機\n王小明,2101\n".encode(), "etc/list.csv")
    write('[sync]\nsource = "list.csv"\ncolumns = {name = "同仁"}\n'.encode(), "etc/chahao.toml")
    monkeypatch.setenv("CHAHAO_CONFIG", "etc/chahao.toml")
    run("sync")
    run("edit", "王小明", "--listing", "unlisted")
    write("同仁,分機\n王小明(代理),2101\n李大華,2102\n".encode(), "etc/list.csv")
    assert "1 added, 1 changed" in run("sync").out
    assert [entry["listing"] for entry in run("list", "--json").json] == ["unlisted", "public"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LIST[: -len("".join(ROWS[-7:]).encode())], "would remove 7,"),
        (LIST.replace(b",211", b",311"), "renumber 10 "),
        (LIST[: -len(ROWS[-1].encode()) - 3], "ends in the middle of 第58會議室"),
        (LIST.replace("分機".encode(), b"x"), "(For a sync, --column is sync.columns.)"),
    ],
    ids=["fewer", "renumbered", "cut short", "unreadable"],
)
def test_doubtful_file_changes_nothing(run, content, message):
    run("sync", write(LIST))
    assert message in run("sync", write(content)).err
    assert len(run("history", "--json").json) == 1


def test_a_tenth_may_go(run):
    run("sync", write(LIST))
    assert "6 removed" in run("sync", write(LIST[: -len("".join(ROWS[-6:]).encode())])).out


def test_file_that_is_being_written(run, monkeypatch):
    monkeypatch.setattr(fetching.time, "sleep", lambda _: write(LIST))
    assert "still being written" in run("sync", write(LIST[:100])).err


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("/short", "broke off"),
        ("/chunks", "broke off"),
        ("/empty", "no entries"),
        ("/login", "web page with no table"),
        ("/down", "answered 503"),
        ("/elsewhere", "redirects to localhost"),
    ],
)
def test_trouble_at_a_url_changes_nothing(run, web, path, message):
    run("sync", f"{web.url}/moved?key=hunter2")
    result = run("sync", f"{web.url}{path}?key=hunter2")
    assert (result.status, message in result.err) == (1, True), result.err
    assert "hunter2" not in result.err + run("history").out
    assert len(run("list", "--json").json) == len(ROWS)


def test_password_is_sent_to_the_sources_own_host_alone(run, web):
    write(b"secret", "password")
    write(b'[sync]\nuser = "me"\npassword_file = "password"\nredirect_hosts = ["local*"]', "chahao.toml")
    assert run("sync", f"{web.url}/elsewhere").status == 0
    assert web.credentials == ["Basic bWU6c2VjcmV0", None]


def test_https_is_verified(run, tmp_path, monkeypatch):
    certificate = peers.certificate(tmp_path)
    with serving(certificate) as server:
        assert "certificate is not trusted" in run("sync", f"{server.url}/list").err
        monkeypatch.setenv("CHAHAO_SYNC__TLS_AUTHORITY", str(certificate[0]))
        assert "60 added" in run("sync", f"{server.url}/list").out


def test_plain_http_is_refused_off_loopback(run, web, monkeypatch):
    monkeypatch.setattr("data.sync.web._is_loopback", lambda _: False)
    assert "not encrypted" in run("sync", f"{web.url}/list").err
    assert web.credentials == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "set sync.source"),
        (["ftp://127.0.0.1/list"], "a URL that starts with ldaps://"),
        (["ldaps://127.0.0.1"], "needs sync.base"),
        (["https://me:hunter2@127.0.0.1/list"], "sync.password_file"),
    ],
)
def test_source_that_cannot_be_used(run, arguments, message):
    result = run("sync", *arguments)
    assert (message in result.err, "hunter2" in result.err, Path("chahao.db").exists()) == (True, False, False)
