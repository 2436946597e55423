"""What the load and soak benchmarks share: a server on the recorded-speech directory, callers, and its footprint."""

import csv
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from spotter.audio import read_audio
from tests.app.server.running import Server, variables
from tests.conftest import ROOT, SPEECH
from tests.telephony.rtp import FRAME

DIRECTORY = SPEECH / "dev" / "directory-1275.csv"
_SPEECH_RANGE_DB = 25


@dataclass(frozen=True)
class Request:
    audio: Path
    condition: str
    extension: str
    name: str
    samples: np.ndarray

    @property
    def spoken_frames(self):
        """The first and last 20 ms frame within 25 dB of the loudest."""
        frames = self.samples[: len(self.samples) // FRAME * FRAME].reshape(-1, FRAME)
        power = (frames**2).mean(axis=1)
        loud = np.flatnonzero(power > power.max() * 10 ** (-_SPEECH_RANGE_DB / 10))
        return loud[0], loud[-1]


def named_requests():
    """Every recording that names a listed entry, in a fixed shuffle."""
    with (SPEECH / "dev" / "cases.tsv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE) if row["extension"]]
    np.random.default_rng(0).shuffle(rows)
    paths = [SPEECH / "dev" / row["audio"] for row in rows]
    return [
        Request(path, row["condition"], row["extension"], row["name"], read_audio(path))
        for path, row in zip(paths, rows, strict=True)
    ]


@contextmanager
def serving(lines, model, tree=ROOT, **settings):
    """`tree` is the version to run."""
    with tempfile.TemporaryDirectory() as folder:
        database = f"sqlite:///{folder}/chahao.db"
        settings |= {"recognition__model": model, "dialog__operator": "9"}
        with patch.dict(os.environ, PYTHONPATH=str(tree)):
            command = [sys.executable, "-m", "app", "import", DIRECTORY]
            subprocess.run(command, cwd=folder, env=variables({"database": database}), check=True, capture_output=True)
            server = Server(Path(folder), database, "--lines", lines, **settings)
        with server:
            server.ready()
            with telling_steal():
                yield server


@contextmanager
def callers(lines, call, count):
    """Runs `call(number)` `count` times, `lines` at once, and gives the futures."""
    pool = ThreadPoolExecutor(lines)
    try:
        yield [pool.submit(call, number) for number in range(count)]
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def telling_steal():
    """A virtual machine is not idle just because nothing else runs in it."""
    before = psutil.cpu_times()
    yield
    after = psutil.cpu_times()
    print(f"  CPU time taken by the host: {(after.steal - before.steal) / (sum(after) - sum(before)):.0%}", flush=True)


def footprint(server):
    """Megabytes (proportional set size, so shared pages count once) and CPU seconds, by kind of process."""
    memory, cpu = Counter(), Counter()
    for process in server.family():
        with suppress(psutil.NoSuchProcess):
            command = " ".join(process.cmdline())
            kind = next((kind for kind in ("sip_process", "recogniser", "kamailio") if kind in command), "supervisor")
            memory[kind] += process.memory_full_info().pss / 1e6
            cpu[kind] += sum(process.cpu_times()[:2])
    return memory, cpu


def by_kind(figures, form):
    return ", ".join(f"{kind} {value:{form}}" for kind, value in sorted(figures.items()))
