"""How many departments are reached by a short name, with no set-up: python -m tests.benchmarks.short_names FILE

FILE is tab-separated, with the columns `name` and `said`, and / between several ways of saying one, or a remark in
brackets for none. The names are imported with nothing but a number each, and the built-in voice says each short name.
The caller answers one question, truthfully and by key. The speech is synthesised, so this measures the guessing of
short names, not recognition.
"""

import argparse
import csv
import tempfile
from collections import Counter
from pathlib import Path

from app.directories import load_directory
from app.receptionist import Receptionist
from app.settings import load_settings
from data.short_names import propose_short_name
from data.units.abbreviations import abbreviations
from dialog.meaning import Question
from dialog.simulation import SimulatedLine


def ring(receptionist, said, extension):
    """What became of the call, and the reply to the short name."""
    line = SimulatedLine(receptionist.answer())
    line.answer(receptionist.speak(said))
    asked, reply = line.call.awaiting, line.call.transcript[-1][1]
    offered = [party.extension for party in asked.offered] if asked else []
    if extension in offered and asked.question in (Question.CONFIRM, Question.CHOICE):
        line.answer(str(offered.index(extension) + 1))
    line.finish()
    return "reached" if line.dialled == [extension] else "wrong" if line.dialled else "missed", reply


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--model", default="auto")
    options = parser.parse_args()
    with options.file.open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    numbers = {name: str(1000 + n) for n, name in enumerate(dict.fromkeys(row["name"] for row in rows))}
    settings = load_settings(recognition={"model": options.model})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "list.csv")
        path.write_text("name,extension\n" + "".join(f"{name},{n}\n" for name, n in numbers.items()), encoding="utf-8")
        receptionist = Receptionist(settings, load_directory(settings, path), warm=False)
    counts = Counter()
    for name, said in ((row["name"], said) for row in rows for said in row["said"].split("/") if said[0] != "("):
        guessed = said in (name, *(guess.text for guess in abbreviations(name)))
        result, reply = ring(receptionist, said, numbers[name])
        counts.update(
            ["short names", result, *["guessed"] * guessed, *["proposed"] * (propose_short_name(name) == said)]
        )
        if result != "reached":
            print(f"{result}: {said} for {name}, {'guessed' if guessed else 'not guessed'}: {reply}", flush=True)
    print(f"{receptionist.model_name}: " + ", ".join(f"{count} {what}" for what, count in counts.most_common()))


if __name__ == "__main__":
    main()
