"""The schedule of syncs, alone and in `chahao serve`."""

import socket
import time
from contextlib import ExitStack, closing

from app.settings import Settings
from app.syncing.schedule import SyncSchedule
from data.database import Database
from data.sync.turns import read_state
from tests.telephony.phone import wait_for

PATIENCE = 120


def schedule(database, events, **sync):
    return closing(SyncSchedule(Settings(database=database, sync=sync), lambda event, *_, **__: events.append(event)))


def test_one_of_several_servers_syncs_and_all_know_of_it(database, office):
    events = []
    with ExitStack() as stack:
        servers = [stack.enter_context(schedule(database, events, source=str(office))) for _ in range(3)]
        assert servers[0].health()["sync"] == "pending"
        for server in servers:
            server.start()
        wait_for(lambda: all(server.health()["sync"] == "ok" for server in servers), PATIENCE, every=0.1)
    assert events == ["synced"]


def test_source_that_hangs_does_not_hold_up_a_shutdown(database):
    events = []
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE)
        source = f"http://127.0.0.1:{silent.getsockname()[1]}/"
        with schedule(database, events, source=source, timeout_seconds=600) as server:
            server.start()
            connection, start = silent.accept()[0], time.monotonic()
        connection.close()
    assert time.monotonic() - start < PATIENCE
    with Database(database) as opened:
        assert (events, read_state(opened).started_at) == ([], None)


def test_serve_follows_its_source_and_shows_when_it_cannot(serve, database, office, tmp_path):
    source = tmp_path / "source.csv"
    server = serve(database, sync__source=source, sync__every_minutes=0.05).ready()
    server.wait_until(status="degraded", sync="failed", sync_problem="unavailable", revision=1)
    assert "source.csv: it cannot be read" in server.expect("sync_failed")["why"]
    assert (server.get("/health")[0], server.metric("chahao_sync_failing")) == (200, 1)

    source.write_text(office.read_text(encoding="utf-8") + "陳怡君,註冊組,50120\n", encoding="utf-8")
    server.wait_until(status="ok", sync="ok", revision=2)
    assert server.events("synced", added=1)
    assert server.metric("chahao_sync_failing") == 0
    assert abs(server.metric("chahao_sync_success_timestamp_seconds") - time.time()) < PATIENCE
