"""How well an outside listener, unmodified faster-whisper base, understands the voice; and how soon a name is ready.

    python -m tests.benchmarks.voice [--sentences 100] [--only latency]

The sentences are those of `dev/` that hold no entry. The voice was neither trained nor tuned on them, and each has a
human's recording, which is judged side by side. Both go through a telephone band and G.711.
"""

import argparse
import csv
import random
import re
import tempfile
import time
from pathlib import Path

import numpy as np
import soxr
from faster_whisper import WhisperModel
from pypinyin import lazy_pinyin
from rapidfuzz.distance import Levenshtein

from app.receptionist import load_script, load_speaker, speak
from app.settings import Settings
from data.directory import Entry
from data.readings.folding import simplify
from data.sample.names import invent_names
from dialog.party import Party
from dialog.pcm import to_samples
from dialog.prompts.prompt import Prompt
from spotter.acoustic import whisper_weights
from spotter.audio import read_audio
from tests.benchmarks.calls import DIGIT_CHARACTERS, over_a_line
from tests.conftest import SPEECH

SETTINGS = Settings(locale="zh-CN")


def load_listener():
    parts = whisper_weights.in_extra()
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "model.bin").write_bytes(whisper_weights.read_checked(parts))
        for name in "config.json", "tokenizer.json", "vocabulary.txt":
            (Path(folder) / name).write_bytes((parts[0].parent / name).read_bytes())
        return WhisperModel(folder, compute_type="int8", cpu_threads=1)


def transcribe(listener, samples):
    segments, _ = listener.transcribe(soxr.resample(samples, 8000, 16000), language="zh", temperature=0)
    return simplify("".join(segment.text for segment in segments))


def with_digits_spelt(text):
    return re.sub("[0-9]", lambda digit: DIGIT_CHARACTERS[int(digit[0])], text)


def syllable_error(listener, texts, recordings):
    errors = total = 0
    for text, samples in zip(texts, recordings, strict=True):
        meant, heard = (
            lazy_pinyin(with_digits_spelt(t), errors="ignore") for t in (simplify(text), transcribe(listener, samples))
        )
        errors, total = errors + Levenshtein.distance(meant, heard), total + len(meant)
    return f"{errors / total:6.1%} of {total} toneless syllables wrong"


def sentences(listener, count):
    speaker = load_speaker(SETTINGS)
    with (SPEECH / "dev" / "cases.tsv").open(encoding="utf-8") as stream:
        rows = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
        cases = [row for row in rows if row["condition"] == "none"][:count]
    texts = [case["text"] for case in cases]
    print(
        "voice   ",
        syllable_error(listener, texts, (over_a_line(speak(speaker, t, SETTINGS)) for t in texts)),
        flush=True,
    )
    print(
        "humans  ",
        syllable_error(listener, texts, (read_audio(SPEECH / "dev" / c["audio"]) for c in cases)),
        flush=True,
    )


def prompts(listener, count):
    speaker, script = load_speaker(SETTINGS), load_script(Settings())

    def played(prompt):
        return over_a_line(to_samples(b"".join(map(speaker.render, script.pieces(prompt)))))

    questions = [Prompt("confirm", party) for party in parties(count)]
    print("prompts ", syllable_error(listener, map(script.text, questions), map(played, questions)), flush=True)

    chance, errors = random.Random(0), 0
    numbers = [str(chance.randrange(10_000, 100_000)) for _ in range(count)]
    for number in numbers:
        heard = transcribe(listener, played(Prompt("transferring_extension", number=number)))
        meant, tail = (lazy_pinyin(with_digits_spelt(text), errors="ignore") for text in (number, heard))
        # The words before the number are not counted.
        errors += min(Levenshtein.distance(meant, tail[start:]) for start in range(len(tail) + 1))
    print(f"digits   {errors / (5 * len(numbers)):6.1%} of {5 * len(numbers)} wrong")


def parties(count):
    return [Party((Entry(0, name, None, ()),)) for name in invent_names(count, seed=1)]


def latency():
    speaker, script, times = load_speaker(SETTINGS), load_script(SETTINGS), []
    for party in {party.entry.name: party for party in parties(300)}.values():
        name = script.pieces(Prompt("transferring", party))[1]
        started = time.perf_counter()
        speaker.render(name)
        times.append(1000 * (time.perf_counter() - started))
    print(f"a new name is ready in {np.median(times):.1f} ms (median), {max(times):.1f} ms (slowest of {len(times)})")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sentences", type=int, default=100)
    parser.add_argument("--only", choices=("sentences", "prompts", "latency"))
    arguments = parser.parse_args()
    if arguments.only in (None, "sentences"):
        sentences(load_listener(), arguments.sentences)
    if arguments.only in (None, "prompts"):
        prompts(load_listener(), 20)
    if arguments.only in (None, "latency"):
        latency()


if __name__ == "__main__":
    main()
