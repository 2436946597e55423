"""Whole simulated calls from rooms that go on sounding, and how often recorded answers are understood.

    python -m tests.benchmarks.calls [--only scenes] [--scenes quiet,talker] [--calls 200] [--misses]

scenes      callers ask for someone listed, answer questions truthfully by key, and never object
objections  callers say no while a transfer is announced, or just after
empty       nobody is there but the room
unlisted    callers in a quiet room ask for someone who is not listed, or for nobody
answers     recorded yes, no and digits
"""

import argparse
import csv
import time
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from app.directories import load_directory
from app.evaluation import default_list
from app.receptionist import Receptionist
from app.recognition import load_spotter
from app.settings import Settings
from data.directory import Directory, Entry
from data.readings import read_name, read_text
from dialog.meaning import Question
from dialog.pcm import FRAME_TIME
from dialog.simulation import SimulatedLine
from spotter import channel
from spotter.audio import read_audio
from spotter.decision import Thresholds
from spotter.features import SAMPLE_RATE
from spotter.segmentation import syllable_boundaries
from spotter.syllables import encode_all
from tests.benchmarks.rooms import LONGEST_CALL, SCENES, Caller, Rooms
from tests.conftest import SPEECH
from tests.dialog.recorded import RecordedWords

OPERATOR = "9"
PARTS = ("scenes", "objections", "empty", "unlisted", "answers")
DIGITS = dict(zip("0123456789", "ling2 yi1 er4 san1 si4 wu3 liu4 qi1 ba1 jiu3".split(), strict=True))  # noqa: SIM905
DIGIT_CHARACTERS = "零一二三四五六七八九"


class Campaign:
    def __init__(self, receptionist, cases, calls, show_misses):
        self._receptionist, self._cases, self._calls, self._show_misses = receptionist, cases, calls, show_misses
        self._rooms = Rooms([case["audio"] for case in cases if case["condition"] == "none"], SPEECH / "train/noise")
        named = [case for case in cases if case["extension"]]
        self._named = [named[index] for index in np.random.default_rng(7).permutation(len(named))]

    def scenes(self, names):
        print(f"{'scene':12}{'calls':>6}{'right':>8}{'wrong':>8}{'cut':>8}{'median s':>10}{'90% s':>7}{'CPU s':>7}")
        for name in names:
            marks, delays, spent = [], [], 0
            for caller, case, _ in self._callers(name, self._named[: self._calls]):
                samples, started = read_audio(case["audio"]), time.process_time()
                caller.ask_for(samples, case["extension"])
                spent += time.process_time() - started
                right = caller.line.dialled == [case["extension"]]
                marks.append((right, not right and strayed(caller), caller.cut_for_nothing))
                delays.append(LONGEST_CALL * FRAME_TIME if caller.reply_delay is None else caller.reply_delay)
                self._show(not right, case, caller)
            shares = "".join(f"{share:8.1%}" for share in np.mean(marks, axis=0))
            median, most = np.quantile(delays, (0.5, 0.9))
            print(f"{name:12}{len(marks):6}{shares}{median:10.2f}{most:7.2f}{spent / len(marks):7.2f}", flush=True)

    def objections(self, names):
        """No recording has one person say both a name and no, so the objection is in another's voice."""
        words = RecordedWords(SPEECH)
        said = [text.split() for text in ("不是", "不对", "不要", "bu2 shi4", "bu2 dui4")]
        noes = [over_a_line(words.say(*no, speaker=who)) for no in said for who in words.speakers(no[0])]
        short = [case for case in self._named if case["condition"] in ("word", "isolated")][: self._calls // 2]
        print(f"\n{'scene':12}{'objections':>11}{'heeded':>8}")
        for name in names:
            heeded = []
            for caller, case, random in self._callers(name, short):
                heeded.append(caller.object_to(read_audio(case["audio"]), noes[random.integers(len(noes))], random))
                self._show(heeded[-1] is False, case, caller)
            heeded = [one for one in heeded if one is not None]
            print(f"{name:12}{len(heeded):11}{np.mean(heeded):8.1%}", flush=True)

    def empty(self, names):
        print(f"\n{'scene':12}{'calls':>6}{'to anyone but the operator':>28}")
        for name in (name for name in names if SCENES[name].talkers):
            marks = []
            for caller, case, _ in self._callers(name, self._named[: self._calls // 2]):
                caller.stay_silent()
                marks.append(strayed(caller))
                self._show(marks[-1], case, caller)
            print(f"{name:12}{len(marks):6}{np.mean(marks):28.1%}", flush=True)

    def unlisted(self):
        print(f"\n{'condition':12}{'calls':>6}{'wrong':>8}{'operator':>10}")
        for condition in sorted({case["condition"] for case in self._cases if not case["extension"]}):
            marks, cases = [], [case for case in self._cases if case["condition"] == condition][: self._calls]
            for caller, case, _ in self._callers("quiet", cases):
                caller.ask_for(read_audio(case["audio"]), None)
                marks.append((strayed(caller), caller.line.dialled == [OPERATOR]))
                self._show(marks[-1][0], case, caller)
            wrong, operator = np.mean(marks, axis=0)
            print(f"{condition:12}{len(marks):6}{wrong:8.1%}{operator:10.1%}", flush=True)

    def _callers(self, scene, cases):
        for seed, case in enumerate(cases):
            random = np.random.default_rng(seed)
            yield Caller(self._receptionist, self._rooms, SCENES[scene], random), case, random

    def _show(self, missed, case, caller):
        if missed and self._show_misses:
            said = (text for _, text in caller.line.call.transcript[1:])
            print(case["audio"].name, case["name"], caller.line.dialled, *said, sep=" | ")


def strayed(caller):
    return caller.line.dialled not in ([], [OPERATOR])


def over_a_line(samples):
    return channel.through_codec(channel.band_limited(np.pad(samples, 800), *channel.TELEPHONE_BAND), "ULAW")


def cut_from_sentences(spotter, cases, word):
    """Each time that a speaker whom no model has heard says `word` inside a sentence, cut out by alignment."""
    for case in cases:
        characters = "".join(character for character in case["text"] if character.isalnum())
        readings, at = read_text(case["text"], "zh-CN").readings, characters.find(word)
        if at >= 0 and readings and len(readings[0]) == len(characters):
            samples = read_audio(case["audio"])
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
    parser.add_argument("--folder", type=Path, default=SPEECH / "dev", help="with cases.tsv and a directory")
    parser.add_argument("--scenes", default=",".join(SCENES))
    parser.add_argument("--calls", type=int, default=200, help="in each scene; half as many object or stay silent")
    parser.add_argument("--misses", action="store_true", help="print the calls that went astray")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    arguments = parser.parse_args()
    with (arguments.folder / "cases.tsv").open(encoding="utf-8") as stream:
        rows = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
        cases = [row | {"audio": arguments.folder / row["audio"]} for row in rows]
    settings = Settings(recognition={"model": arguments.model}, dialog={"operator": OPERATOR})
    spotter, directory = load_spotter(settings), load_directory(settings, default_list(arguments.folder))
    receptionist = Receptionist(settings, directory, spotter)
    campaign, scenes = Campaign(receptionist, cases, arguments.calls, arguments.misses), arguments.scenes.split(",")
    if "scenes" in arguments.only:
        campaign.scenes(scenes)
    if "objections" in arguments.only:
        campaign.objections(scenes)
    if "empty" in arguments.only:
        campaign.empty(scenes)
    if "unlisted" in arguments.only:
        campaign.unlisted()
    if "answers" in arguments.only:
        answers(replace(spotter, thresholds=Thresholds(accept=1.0)), cases)
        extensions(receptionist, directory, arguments.calls // 5)


if __name__ == "__main__":
    main()
