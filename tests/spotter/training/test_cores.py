"""Training on several cores."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import psutil
import pytest

from spotter.errors import ModelError
from spotter.training.cores import Helpers
from spotter.training.corpus import load_corpus
from tests.conftest import ROOT
from tests.telephony.phone import wait_for

PARENT = """
import itertools, time
from spotter.training.cores import Helpers
with Helpers(lambda number: map(time.sleep, itertools.repeat(0.01)), 1):
    print("started", flush=True)
    time.sleep(600)
"""


def test_each_helper_works_until_the_run_is_over():
    pids = multiprocessing.Array("i", 3, lock=False)

    def work(number):
        while True:
            pids[number] = os.getpid()
            yield time.sleep(0.01)

    with Helpers(work, 2) as helpers:
        wait_for(lambda: pids[1] and pids[2])
        helpers.check()
    assert (pids[0], psutil.pid_exists(pids[1]), psutil.pid_exists(pids[2])) == (0, False, False)


def test_a_helper_that_dies_is_reported():
    with Helpers(lambda number: os._exit(1), 1) as helpers, pytest.raises(ModelError, match="--cores"):
        wait_for(helpers.check)


def test_a_helper_ends_when_its_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", PARENT], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        parent.kill()
        # The helper has the same pipe, which ends only when both are gone.
        assert parent.communicate(timeout=60)[0] == b""


def test_what_another_core_learns_is_in_the_result(small_speech, tmp_path):
    """In a process of its own, since training changes how the CPU rounds."""
    pytest.importorskip("torch", reason="needs the `train` extra")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(moved_by_a_helper_alone, small_speech, tmp_path / "compact.pt").result() > 0


def moved_by_a_helper_alone(speech, checkpoint):
    from spotter.training.compact_network import CompactNetwork
    from spotter.training.trainer import Schedule, Trainer

    network, main, step = CompactNetwork(), os.getpid(), Trainer._step
    start = network.head[-1].weight.detach().clone()

    def moved():
        return (network.head[-1].weight - start).abs().sum().item()

    Trainer._step = lambda *arguments: wait_for(moved, 120) if os.getpid() == main else step(*arguments)
    trainer = Trainer(network, checkpoint, schedule=Schedule(4.0, 1, 1.0, 0.5))
    trainer.run(load_corpus(speech), 1e-6, print, cores=2)
    trainer.averaged()
    return moved()
