"""A recognition process, with the test as its supervisor and its SIP processes."""

import gc
import pickle
import socket
import sys
from pathlib import Path

from app.server.link import Link
from app.server.messages import Pulse, Stop
from app.server.recogniser import Recogniser
from app.settings import Settings
from data.directory import Directory


def test_every_call_that_is_waiting_is_taken_in_one_round(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    snapshot, address = Path("directory"), Path("recogniser")
    snapshot.write_bytes(pickle.dumps(Directory(())))
    supervisor, inner = map(Link, socket.socketpair())
    recogniser = Recogniser(inner, Settings(recognition={"model": "compact"}), snapshot, address)
    connections = [socket.socket(socket.AF_UNIX) for _ in range(20)]
    for connection in connections:
        connection.connect(str(address))
    lines = list(map(Link, connections))
    supervisor.send(Stop())
    supervisor.flush()
    recogniser.run([])
    assert [line.receive() for line in lines] == [[Pulse()]] * 20
    for link in (*lines, supervisor, inner):
        link.close()
