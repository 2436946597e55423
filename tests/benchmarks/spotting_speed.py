"""The spotter's CPU time beside transcribing and then matching, its growth with the list, and its start-up.

python -m tests.benchmarks.spotting_speed SPEECH/dev

Needs the `whisper` and `benchmark` extras, Linux, and an idle machine. Everything runs on one core.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import soxr
from faster_whisper import WhisperModel
from pypinyin import lazy_pinyin
from rapidfuzz import fuzz, process

from app.directories import load_directory
from app.evaluation import read_cases
from app.recognition import compile_listing
from app.settings import Settings
from data.directory import Directory
from data.sample.names import invent_names
from spotter.acoustic import whisper_weights
from spotter.audio import read_audio
from spotter.features import SAMPLE_RATE
from spotter.spotting import open_spotter

# A child's peak memory starts from its parent's, so a small process is put between.
MEASURE = """import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(status and 1)"""


class Peer:
    """faster-whisper base in int8 at its quickest settings, then the closest name in toneless pinyin."""

    def __init__(self, list_file):
        parts = whisper_weights.in_extra()
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "model.bin").write_bytes(whisper_weights.read_checked(parts))
            for name in ("config.json", "tokenizer.json", "vocabulary.txt"):
                (Path(folder) / name).write_bytes((parts[0].parent / name).read_bytes())
            self._model = WhisperModel(folder, "cpu", compute_type="int8", cpu_threads=1, local_files_only=True)
        with list_file.open(encoding="utf-8") as stream:
            self._rows = list(csv.DictReader(stream))
        self._names = [" ".join(syllable[:-1] for syllable in row["reading"].split()) for row in self._rows]
        # A share of matching letters alone would always prefer a short name.
        self._lengths = np.sqrt([len(row["name"]) for row in self._rows])

    def __call__(self, samples):
        audio = soxr.resample(samples, SAMPLE_RATE, 16000)
        segments, _ = self._model.transcribe(audio, "zh", beam_size=1, temperature=0, without_timestamps=True)
        heard = " ".join(lazy_pinyin("".join(segment.text for segment in segments), errors="ignore"))
        shares = process.cdist([f" {heard} "], [f" {name} " for name in self._names], scorer=self._closeness)[0]
        return self._rows[((shares - 60) * self._lengths).argmax()]["extension"]

    @staticmethod
    def _closeness(heard, name, **_):
        return fuzz.partial_ratio(heard, name) if len(heard) > len(name) else fuzz.ratio(heard, name)


def ours(spotter, directory):
    listing = compile_listing(directory)

    def answer(samples):
        best = spotter.spot(spotter.hear(samples), listing.vocabulary).candidates[0]
        return listing.entries[best.target].extensions[0]

    return answer


def enlarged(directory, size):
    entries = directory.entries
    names = invent_names(size - len(entries), 0)
    extra = (replace(entries[n % len(entries)], name=name, extensions=("0",)) for n, name in enumerate(names))
    return Directory((*entries, *extra))


def side_by_side(folder, count):
    named = [case for case in read_cases(folder) if case.condition in ("embedded", "multi", "word")]
    cases = named[:: max(1, len(named) // count)][:count]
    recordings = [read_audio(case.audio) for case in cases]
    small, large = (load_directory(Settings(), folder / f"directory-{size}.csv") for size in (1275, 25000))
    whisper = open_spotter("whisper")
    systems = {
        "faster-whisper and fuzzy pinyin, 1,275": Peer(folder / "directory-1275.csv"),
        "whisper, 1,275": ours(whisper, small),
        "whisper, 25,000": ours(whisper, large),
        "whisper, 250,000": ours(whisper, enlarged(large, 250_000)),
        "compact, 1,275": ours(open_spotter("compact"), small),
    }
    for system in systems.values():
        system(recordings[0])
    spent, wrong = defaultdict(float), defaultdict(int)
    for case, samples in zip(cases, recordings, strict=True):
        for name, system in systems.items():
            start = time.process_time()
            wrong[name] += system(samples) != case.extension
            spent[name] += time.process_time() - start
    print(f"{len(cases)} recordings, {np.mean([len(r) for r in recordings]) / SAMPLE_RATE:.1f} s on average")
    peer, base = list(spent.values())[:2]
    for name, seconds in spent.items():
        print(
            f"{name:40}{1000 * seconds / len(cases):8.1f} ms   1/{peer / seconds:.0f} of the peer"
            f"   {seconds / base:.2f} × whisper at 1,275   {wrong[name]} wrong"
        )
    return cases[0].audio


def warm_start(folder, audio):
    command = [sys.executable, "-m", "app", "spot", "--directory", folder / "directory-25000.csv", audio]
    runs = [subprocess.check_output([sys.executable, "-c", MEASURE, *command]).split() for _ in range(4)]
    seconds, megabytes = np.median(np.array(runs[1:], float), axis=0)
    print(f"`chahao spot` at 25,000, from start to exit: {seconds:.2f} s, {megabytes:.0f} MB (median of 3)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--recordings", type=int, default=100)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    warm_start(arguments.folder, side_by_side(arguments.folder, arguments.recordings))
