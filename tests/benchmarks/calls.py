"""Whole simulated calls on the recorded cases, and how often recorded answers are understood.

    python -m tests.benchmarks.calls [--model compact] [--every 5] [--misses]

The caller plays a recording, answers confirmations and offers truthfully by key, and plays the same recording
again at any other question. The caller never objects to an announced transfer, so a wrong one counts as wrong.
"""

import argparse
import csv
import time
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from app.directories import load_directory
from app.receptionist import Receptionist
from app.recognition import load_spotter
from app.settings import Settings
from data.directory import Directory, Entry
from data.readings import read_name, read_text
from dialog.meaning import Question
from dialog.simulation import SimulatedLine
from spotter import channel
from spotter.audio import read_audio
from spotter.decision import Thresholds
from spotter.features import SAMPLE_RATE
from spotter.segmentation import syllable_boundaries
from spotter.syllables import encode_all
from tests.conftest import SPEECH
from tests.dialog.recorded import RecordedWords

OPERATOR = "9"
DIGITS = dict(zip("0123456789", "ling2 yi1 er4 san1 si4 wu3 liu4 qi1 ba1 jiu3".split(), strict=True))  # noqa: SIM905
DIGIT_CHARACTERS = "零一二三四五六七八九"


def truthful_call(receptionist, samples, wanted):
    line = SimulatedLine(receptionist.answer())
    line.answer(samples)
    while asked := line.call.awaiting:
        offered = [party.extension for party in asked.offered]
        if asked.question is Question.OBJECTION:
            line.answer(None)
        elif asked.question in (Question.CONFIRM, Question.CONNECT):
            line.answer("1" if offered == [wanted] else "2")
        elif asked.question is Question.CHOICE and wanted in offered:
            line.answer(str(offered.index(wanted) + 1))
        else:
            line.answer(samples)
    return line


def whole_calls(receptionist, cases, show_misses):
    print(f"{'condition':10}{'calls':>6}{'right':>8}{'wrong':>8}{'operator':>10}{'turns':>7}{'one turn':>10}")
    rows, delays, frames, started = {}, [], 0, time.process_time()
    for case in cases:
        line = truthful_call(receptionist, read_audio(SPEECH / "dev" / case["audio"]), case["extension"])
        dialled, turns = next(iter(line.dialled), None), line.call.turns
        right, wrong = dialled == case["extension"], dialled not in (case["extension"], OPERATOR, None)
        for condition in (case["condition"], "named") if case["extension"] else (case["condition"],):
            rows.setdefault(condition, []).append((right, wrong, dialled == OPERATOR, len(turns), len(turns) == 1))
        frames += len(line.said)
        delays += [turn.reply_delay for turn in turns[:1] if case["extension"] and turn.reply_delay]
        if show_misses and (wrong or (case["extension"] and not right)):
            print(case["audio"], case["name"], dialled, *(text for _, text in line.call.transcript[1:]), sep=" | ")
    for condition, marks in sorted(rows.items()):
        right, wrong, operator, turns, single = np.mean(marks, axis=0)
        print(f"{condition:10}{len(marks):6}{right:8.1%}{wrong:8.1%}{operator:10.1%}{turns:7.2f}{single:10.1%}")
    shares = ", ".join(f"{delay:.2f} s: {count / len(delays):.1%}" for delay, count in sorted(Counter(delays).items()))
    print(f"pause that ended the first turn of a named call: {shares}")
    print(f"CPU: {(time.process_time() - started) / frames * 50:.1%} of a core for each call in progress")


def over_a_line(samples):
    return channel.through_codec(channel.band_limited(np.pad(samples, 800), *channel.TELEPHONE_BAND), "ULAW")


def cut_from_sentences(spotter, cases, word):
    """Each time that a speaker whom no model has heard says `word` inside a sentence, cut out by alignment."""
    for case in cases:
        characters = "".join(character for character in case["text"] if character.isalnum())
        readings, at = read_text(case["text"], "zh-CN").readings, characters.find(word)
        if at >= 0 and readings and len(readings[0]) == len(characters):
            samples = read_audio(SPEECH / "dev" / case["audio"])
            times = syllable_boundaries(spotter.hear(samples).scores.align_whole(encode_all(readings[:1])), samples)
            yield np.pad(samples[int(times[at] * SAMPLE_RATE) : int(times[at + len(word)] * SAMPLE_RATE)], 800)


def answers(spotter, cases):
    """Each recording answers a confirmation. It is understood, asked for again, or taken for its opposite."""
    words = RecordedWords(SPEECH)
    directory = Directory((Entry(1, read_name("王小明"), None, ("62501",), 1),))
    careful = Receptionist(Settings(), directory, spotter, warm=False)
    request = careful.speak("請幫我轉王小明")
    sentences = [case for case in cases if case["condition"] in ("embedded", "multi", "none", "taiwan")]

    def alone(*said):
        return [over_a_line(words.say(*s.split(), speaker=who)) for s in said for who in words.speakers(s.split()[0])]

    print(f"\n{'answer':44}{'said':>6}{'understood':>12}{'opposite':>10}")
    for label, means_yes, recordings in (
        ("是, alone", True, alone("是", "是的", "shi4")),
        ("對, alone", True, alone("对", "dui4", "dui4 dui4 dui4")),
        ("不是, alone", False, alone("不是", "bu2 shi4")),
        ("other yes and no words, alone: yes", True, alone("好", "没错", "可以", "正确", "hao3")),
        ("other yes and no words, alone: no", False, alone("不对", "不要", "不用", "不", "错", "bu2 dui4")),
        ("是, cut from sentences of unheard speakers", True, list(cut_from_sentences(spotter, sentences, "是"))),
        ("對, cut from sentences of unheard speakers", True, list(cut_from_sentences(spotter, sentences, "对"))),
    ):
        heard = Counter()
        for recording in recordings:
            line = SimulatedLine(careful.answer())
            line.answer(request)
            assert line.call.awaiting.question is Question.CONFIRM
            line.answer(recording)
            heard[True if line.dialled else None if line.call.awaiting.question is Question.CONFIRM else False] += 1
        print(f"{label:44}{len(recordings):6}{heard[means_yes]:12}{heard[not means_yes]:10}")


def extensions(receptionist, directory, count):
    """Listed extensions, put together from digits that were recorded one at a time."""
    words, right, wrong = RecordedWords(SPEECH), 0, 0
    numbers = [entry.extensions[0] for entry in directory.entries[:count]]
    voices = [(speaker, DIGITS) for speaker in words.speakers("yi1")]
    voices.append((None, dict(zip("0123456789", DIGIT_CHARACTERS, strict=True))))
    for number, (speaker, names) in product(numbers, voices):
        line = SimulatedLine(receptionist.answer())
        line.answer(over_a_line(words.say(*(names[digit] for digit in number), speaker=speaker)))
        right += number in line.call.prompt
        line.finish()
        wrong += line.dialled not in ([], [number])
    print(f"{'five-digit extensions, digits said alone':44}{len(numbers) * len(voices):6}{right:12}{wrong:10}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--model", default="auto")
    parser.add_argument("--every", type=int, default=1, help="take one case in so many")
    parser.add_argument("--misses", action="store_true", help="print the calls that went astray")
    parser.add_argument("--only", choices=("calls", "answers"))
    arguments = parser.parse_args()
    with (SPEECH / "dev" / "cases.tsv").open(encoding="utf-8") as stream:
        cases = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))[:: arguments.every]
    settings = Settings(recognition={"model": arguments.model}, dialog={"operator": OPERATOR})
    spotter, directory = load_spotter(settings), load_directory(settings, SPEECH / "dev" / "directory-1275.csv")
    receptionist = Receptionist(settings, directory, spotter)
    if arguments.only != "answers":
        whole_calls(receptionist, cases, arguments.misses)
    if arguments.only != "calls":
        answers(replace(spotter, thresholds=Thresholds(accept=1.0)), cases)
        extensions(receptionist, directory, 40 // arguments.every)


if __name__ == "__main__":
    main()
