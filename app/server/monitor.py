"""/health and /metrics."""

import json
import socketserver
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from http.server import BaseHTTPRequestHandler
from typing import Any, get_args

from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Counter, Gauge, Histogram, generate_latest

from app.settings import Settings
from data.calls import Outcome
from telephony.addresses import Address
from telephony.events import TransferResult

Health = dict[str, Any]
_THINKING_BUCKETS = (0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 2)
_CALL_BUCKETS = (5, 10, 15, 20, 30, 45, 60, 120, 300)
_GAUGES: dict[str, tuple[str, Callable[[Health], float]]] = {
    "lines": ("Lines whose process is running.", lambda health: health["lines"]),
    "lines_busy": ("Calls in progress.", lambda health: health["busy"]),
    "database_up": ("Whether the database answers.", lambda health: health["database"] == "up"),
    "registered": (
        "0 if a registration is needed and the PBX does not hold it.",
        lambda health: health["registration"] in ("registered", "not used"),
    ),
    "directory_revision": ("The revision that new calls get.", lambda health: health["revision"]),
    "records_waiting": ("Call records that are not yet in the database.", lambda health: health["records_waiting"]),
    "sync_failing": ("Whether the last sync had a problem.", lambda health: health.get("sync") == "failed"),
    "sync_success_timestamp_seconds": (
        "When a sync last succeeded; 0 if none has.",
        lambda health: datetime.fromisoformat(moment).timestamp() if (moment := health.get("synced_at")) else 0,
    ),
}


class Metrics:
    def __init__(self, health: Callable[[], Health]) -> None:
        self.registry = registry = CollectorRegistry()
        self.calls = Counter("chahao_calls", "Answered calls.", ["outcome"], registry=registry)
        self.refusals = Counter("chahao_refusals", "Refused calls.", ["status"], registry=registry)
        self.overload_refusals = Counter(
            "chahao_overload_refusals", "Calls refused for want of CPU.", registry=registry
        )
        self.lag = Histogram(
            "chahao_turn_wait_seconds", "A turn's wait for the CPU.", buckets=_THINKING_BUCKETS, registry=registry
        )
        self.transfers = Counter("chahao_transfers", "Attempts to put through.", ["result"], registry=registry)
        self.restarts = Counter("chahao_restarts", "Processes that died.", ["process"], registry=registry)
        self.thinking = Histogram(
            "chahao_turn_seconds", "Recognition and synthesis of a turn.", buckets=_THINKING_BUCKETS, registry=registry
        )
        self.duration = Histogram(
            "chahao_call_seconds", "A call until it is put through or ends.", buckets=_CALL_BUCKETS, registry=registry
        )
        # A series that first appears at 1 shows no increase.
        for counter, labels in (
            (self.calls, get_args(Outcome)),
            (self.transfers, get_args(TransferResult)),
            (self.refusals, (403, 486, 503)),
        ):
            for label in labels:
                counter.labels(label)
        for name, (meaning, read) in _GAUGES.items():
            gauge = Gauge(f"chahao_{name}", meaning, registry=registry)
            gauge.set_function(lambda read=read: read(health()))  # type: ignore[misc]


class Monitor(socketserver.ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True

    def __init__(self, address: Address, health: Callable[[], Health], metrics: Metrics) -> None:
        super().__init__(address, _Handler)
        self.health, self.metrics = health, metrics
        threading.Thread(target=self.serve_forever, args=(0.2,), daemon=True).start()

    def handle_error(self, request: object, client_address: object) -> None:
        """A client that leaves early is not worth a traceback."""

    def close(self) -> None:
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Monitor
    timeout = 5

    def do_GET(self) -> None:
        path = self.path.partition("?")[0]
        if path == "/health":
            health = self.server.health()
            status = HTTPStatus.OK if health["status"] in ("ok", "degraded") else HTTPStatus.SERVICE_UNAVAILABLE
            self._reply(status, "application/json", json.dumps(health).encode() + b"\n")
        elif path == "/metrics":
            self._reply(HTTPStatus.OK, CONTENT_TYPE_LATEST, generate_latest(self.server.metrics.registry))
        else:
            self._reply(HTTPStatus.NOT_FOUND, "text/plain", b"See /health and /metrics.\n")

    def _reply(self, status: HTTPStatus, content_type: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Scrapes are not events."""


def health_of_running_server(settings: Settings) -> Health | None:
    if settings.server.monitor:
        with (
            suppress(OSError, HTTPException, ValueError),
            closing(HTTPConnection(*Address.parse(settings.server.monitor), timeout=5)) as connection,
        ):
            connection.request("GET", "/health")
            health = json.load(connection.getresponse())
            if isinstance(health, dict) and health.get("listen") == settings.sip.listen:
                return health
    return None
