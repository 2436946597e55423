"""Whole simulated calls in which callers put things in their own words, against the sample directory.

    python -m tests.benchmarks.wordings [open|held-out] [--model compact] [--misses]

The wordings are model-written and the built-in voice speaks them, so this tests understanding and is no evidence of
accuracy. The caller takes the listed turns, then answers confirmations and offers truthfully by key, and hangs up at
any other question. The caller never objects to a transfer. `held-out` is a random third of the wordings, which the
grammar was not adjusted to.
"""

import argparse
import re
from collections import Counter, defaultdict

from app.directories import load_directory
from app.receptionist import Receptionist
from app.settings import Settings
from app.simulated_call import describe
from data.sample import SAMPLE_DIRECTORY
from dialog.meaning import Question
from dialog.simulation import SimulatedLine
from tests.benchmarks.wordings.requests import OPERATOR, read_requests

VERDICTS = ("right", "failed", "wrong")


def truthful_key(call, extension):
    if (asked := call.awaiting) is None:
        return None
    offered = [party.extension for party in asked.offered]
    if asked.question is Question.CONFIRM:
        return "1" if extension in (*offered, *re.findall(r"\d+", call.prompt)) else "2"
    return str(offered.index(extension) + 1) if asked.question is Question.CHOICE and extension in offered else None


def ring(receptionist, request):
    line = SimulatedLine(receptionist.answer())
    for turn in request.turns:
        line.answer(receptionist.speak(turn))
    while key := truthful_key(line.call, request.extension):
        line.answer(key)
    line.finish()
    return describe(line.call)


def verdict(request, call):
    """Being handed to the operator after three failures reaches nobody."""
    reached = None if call["outcome"] == "operator" and (call["detail"] or not request.extension) else call["extension"]
    if (reached, call["outcome"] == "announced") == (request.extension, request.announced):
        return "right"
    return "failed" if reached is None or reached in request.harmless else "wrong"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", nargs="?", choices=("open", "held-out"), default="open")
    parser.add_argument("--model", default="auto")
    parser.add_argument("--misses", action="store_true", help="print the calls that did not end as they should")
    arguments = parser.parse_args()
    settings = Settings(recognition={"model": arguments.model}, dialog={"operator": OPERATOR})
    directory = load_directory(settings, SAMPLE_DIRECTORY)
    receptionist, counts = Receptionist(settings, directory), defaultdict(Counter)
    for request in read_requests(arguments.part, directory):
        call = ring(receptionist, request)
        result = verdict(request, call)
        asked = result == "right" and bool(request.extension) and len(call["turns"]) > len(request.turns)
        counts[request.kind].update([result, *["asked"] * asked])
        if arguments.misses and result != "right":
            print(result, "|".join(request.turns), *(line["text"] for line in call["transcript"][1:]), sep=" / ")
    print(f"{'kind':12}{'calls':>6}", *(f"{name:>7}" for name in VERDICTS), " right after a question")
    for kind, count in [*counts.items(), ("all", sum(counts.values(), Counter()))]:
        figures = [count[name] for name in VERDICTS]
        print(f"{kind:12}{sum(figures):6}", *(f"{figure:7}" for figure in figures), f"{count['asked']:7}")


if __name__ == "__main__":
    main()
