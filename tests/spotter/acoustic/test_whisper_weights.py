import hashlib
import http.server
import sys
import threading

import numpy as np
import pytest

from spotter.acoustic import whisper_weights
from spotter.errors import ModelError

CONTENT = bytes(range(256)) * 20
OPENAI_CONTENT = CONTENT * 3


@pytest.fixture
def hub(monkeypatch):
    """A mock on loopback. It answers /model.bin with `hub.body`, and counts the requests."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            self.send_response(200 if self.path == "/model.bin" else 404)
            self.send_header("Content-Length", str(server.length or len(server.body)))
            self.end_headers()
            self.wfile.write(server.body)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    server.body, server.length, server.requests = CONTENT, None, 0
    server.url = f"http://127.0.0.1:{server.server_port}/model.bin"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def small_model(monkeypatch):
    monkeypatch.setattr(whisper_weights, "SHA256", hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setattr(whisper_weights, "SIZE", len(CONTENT))
    monkeypatch.setattr(whisper_weights, "OPENAI_SHA256", hashlib.sha256(OPENAI_CONTENT).hexdigest())
    monkeypatch.setattr(whisper_weights, "OPENAI_SIZE", len(OPENAI_CONTENT))


def test_the_extra_is_read_but_never_imported(cache):
    assert len(whisper_weights.read_checked(whisper_weights.locate())) == whisper_weights.SIZE
    assert not [name for name in sys.modules if name.startswith("gympulse")]


def test_a_named_folder_comes_before_the_cache_and_that_before_the_extra(cache, hub, small_model, tmp_path):
    assert len(whisper_weights.locate()) == 2
    fetched = whisper_weights.fetch(hub.url, lambda size: None)
    assert whisper_weights.locate() == (fetched,)
    (tmp_path / "model.bin").touch()
    assert whisper_weights.locate(tmp_path) == (tmp_path / "model.bin",)


def test_openais_file_holds_the_same_encoder_as_systrans():
    fetched = whisper_weights.locate()
    if fetched[0].name != "model.safetensors":
        pytest.skip("needs OpenAI's file: run `chahao model fetch` with an empty cache")
    systrans = whisper_weights.read_encoder(whisper_weights.in_extra())
    del systrans["num_heads"]
    np.testing.assert_equal(whisper_weights.read_encoder(fetched), systrans)


def test_a_named_folder_may_hold_openais_file(small_model, tmp_path):
    (tmp_path / "model.safetensors").write_bytes(OPENAI_CONTENT)
    assert whisper_weights.read_checked(whisper_weights.locate(tmp_path)) == OPENAI_CONTENT
    (tmp_path / "model.safetensors").write_bytes(OPENAI_CONTENT[::-1])
    with pytest.raises(ModelError, match=whisper_weights.OPENAI_SHA256):
        whisper_weights.read_checked(whisper_weights.locate(tmp_path))


def test_either_file_in_the_cache_will_do_and_a_damaged_one_gives_way(cache, hub, small_model):
    systrans = whisper_weights.fetch(hub.url, lambda size: None)
    hub.body = OPENAI_CONTENT
    assert (whisper_weights.fetch(hub.url, lambda size: None), hub.requests) == (systrans, 1)
    systrans.write_bytes(b"damaged")
    openais = whisper_weights.fetch(hub.url, lambda size: None)
    assert (openais.name, openais.read_bytes()) == ("model.safetensors", OPENAI_CONTENT)
    assert whisper_weights.locate() == (openais,)


def test_a_named_folder_without_the_file(tmp_path):
    with pytest.raises(ModelError, match=r"holds no model\.bin"):
        whisper_weights.locate(tmp_path)


def test_one_changed_byte_fails_the_hash(small_model, tmp_path):
    (tmp_path / "model.bin").write_bytes(b"\1" + CONTENT[1:])
    with pytest.raises(ModelError, match="SHA-256"):
        whisper_weights.read_checked(whisper_weights.locate(tmp_path))


def test_a_sound_copy_is_fetched_once_and_a_damaged_one_again(cache, hub, small_model):
    sizes = []
    whisper_weights.fetch(hub.url, sizes.append)
    path = whisper_weights.fetch(hub.url, sizes.append)
    assert (hub.requests, sum(sizes)) == (1, len(CONTENT))
    path.write_bytes(b"damaged")
    assert whisper_weights.fetch(hub.url, sizes.append).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("body", "length", "suffix"),
    [(CONTENT[::-1], None, ""), (CONTENT[:99], len(CONTENT), ""), (CONTENT * 4, None, ""), (CONTENT, None, "-gone")],
    ids=["other content", "cut off", "too long", "not found"],
)
def test_a_bad_download_leaves_nothing(cache, hub, small_model, body, length, suffix):
    hub.body, hub.length = body, length
    with pytest.raises(ModelError, match=hub.url):
        whisper_weights.fetch(hub.url + suffix, lambda size: None)
    assert not [path for path in cache.rglob("*") if path.is_file() and path.suffix != ".lock"]


def test_the_fetch_command_with_the_real_weights(cache, hub, chahao):
    hub.body = whisper_weights.read_checked(whisper_weights.locate())
    result = chahao("model", "fetch", "--url", hub.url)
    assert (result.returncode, result.stderr) == (0, "")
    assert whisper_weights.locate()[0].is_relative_to(cache)
    assert len(list(cache.glob("whisper-*.onnx"))) == 1
