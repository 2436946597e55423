"""Forked processes that train beside the main one, and never outlive it."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from types import TracebackType

from spotter.errors import ModelError

Work = Callable[[int], Iterator[object]]
"""Given a helper's number, from 1, takes one step for each item that is drawn from it."""


class Helpers:
    def __init__(self, work: Work, count: int) -> None:
        self._processes = [
            multiprocessing.get_context("fork").Process(target=_help, args=(work, number, os.getpid()))
            for number in range(1, count + 1)
        ]

    def __enter__(self) -> "Helpers":
        for process in self._processes:
            process.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None) -> None:
        for process in self._processes:
            process.kill()
            process.join()

    def check(self) -> None:
        if not all(process.is_alive() for process in self._processes):
            raise ModelError("a training process died, perhaps for lack of memory; carry on with fewer --cores")


def _help(work: Work, number: int, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for _ in work(number):
        if os.getppid() != parent:
            return
