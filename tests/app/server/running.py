"""`chahao serve` as a user runs it, for tests and benchmarks."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from http.client import HTTPConnection

import psutil
from prometheus_client.parser import text_string_to_metric_families

from app.directories import open_call_log, open_database
from app.settings import Settings
from data.importing import import_file
from telephony.addresses import free_address
from tests.telephony.phone import wait_for

STARTING = 300


def load(database_url, path):
    with open_database(Settings(database=database_url)) as database:
        return import_file(database, path)


def variables(settings):
    """`sip__lines=8` becomes CHAHAO_SIP__LINES."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("CHAHAO_") or k == "CHAHAO_CACHE"}
    return inherited | {f"CHAHAO_{name.upper()}": str(value) for name, value in settings.items()}


class Server:
    def __init__(self, folder, database, *flags, **settings):
        self.address, self.monitor, self.database = free_address(), free_address(), database
        self.settings = {
            "database": database,
            "sip__listen": self.address,
            "server__monitor": self.monitor,
            "server__log_format": "json",
            "server__state_folder": folder / "state",
        } | settings
        self.address = self.settings["sip__listen"]
        self._log = folder / f"server-{self.monitor.port}.log"
        command = [sys.executable, "-m", "app", "serve", *map(str, flags)]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(command, stderr=log, cwd=folder, env=variables(self.settings))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        assert "Traceback" not in self.log, self.log

    def ready(self):
        wait_for(lambda: self.process.poll() is not None or self.events("ready"), STARTING, every=0.1)
        assert self.process.poll() is None, self.log
        return self

    @property
    def log(self):
        return self._log.read_text()

    def events(self, name, **fields):
        events = [json.loads(line) for line in self.log.split("\n")[:-1] if line.startswith("{")]
        return [event for event in events if event["event"] == name and fields.items() <= event.items()]

    def expect(self, name, **fields):
        return wait_for(lambda: self.events(name, **fields), every=0.1)[-1]

    def get(self, path):
        connection = HTTPConnection(*self.monitor, timeout=30)
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def health(self):
        return json.loads(self.get("/health")[1])

    def wait_until(self, **health):
        wait_for(lambda: health.items() <= self.health().items(), STARTING, every=0.2)

    def metric(self, name, **labels):
        samples = [
            each for family in text_string_to_metric_families(self.get("/metrics")[1]) for each in family.samples
        ]
        return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())

    def child(self, name):
        return psutil.Process(self.health()["processes"][name])

    def family(self):
        supervisor = psutil.Process(self.process.pid)
        return [supervisor, *supervisor.children(recursive=True)]

    def records(self):
        settings = Settings(database=self.database)
        with open_database(settings) as database:
            return open_call_log(settings, database).read()

    def record_of(self, call):
        """Waits for it to reach the database."""
        id = self.expect("call_started", sip_call_id=call.id)["call"]
        return wait_for(lambda: [record for record in self.records() if record.id == id], every=0.3)[0]

    def kill(self):
        """The supervisor and all that it started, as when a machine loses power."""
        if self.process.poll() is None:
            for process in self.family():
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()
