"""The tables and the reliability plot of docs/accuracy.md.

python -m tests.benchmarks.accuracy SPEECH/dev [--model compact] [--plot docs/reliability.svg]
"""

import argparse
from dataclasses import replace
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from app.directories import load_directory
from app.evaluation import MEASURES, accuracy, read_cases, recordings_over
from app.recognition import Listing, compile_listing
from app.settings import Settings
from dialog.targets import entry_target
from spotter.audio import read_audio
from spotter.confusions import NO_EDITS
from spotter.evidence import PARTS
from spotter.search import fuzzy_lattice
from spotter.spotting import open_spotter
from spotter.vocabulary import Vocabulary

SIZES = ("500", "1275", "5000", "25000")
COLUMNS = (("1275", "named"), ("25000", "named"), ("tones", "word"), ("namesakes", "multi"))
LINES = ("babble", "talker", "gsm", "amr", "clipped", "packet-loss")
TABLES = ("sizes", "near", "lines", "parts")
BINS = (0, 0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 1.001)


class Bench:
    def __init__(self, folder, model):
        self.spotter = open_spotter(model)
        self.cases = read_cases(folder)
        self.hearings = [self.spotter.hear(read_audio(case.audio)) for case in self.cases]
        self.listing = cache(lambda name: compile_listing(load_directory(Settings(), folder / f"directory-{name}.csv")))

    def answers(self, listing, hearings, spotter=None):
        return [listing.describe((spotter or self.spotter).spot(hearing, listing.vocabulary)) for hearing in hearings]

    def error(self, name, condition, *, change=lambda hearing: hearing, relist=lambda listing: listing, spotter=None):
        chosen = [n for n, c in enumerate(self.cases) if c.extension and condition in ("named", c.condition)]
        answers = self.answers(relist(self.listing(name)), (change(self.hearings[n]) for n in chosen), spotter)
        return accuracy([self.cases[n] for n in chosen], answers)[condition]["top1_error"]


def without(*parts):
    def change(hearing):
        weights = hearing.calibration.evidence_weights * ~np.isin(PARTS, parts)
        return replace(hearing, calibration=replace(hearing.calibration, evidence_weights=weights))

    return change


def exact_search(depth):
    def change(hearing):
        lattice = hearing.lattice
        shallow = replace(lattice, bases=lattice.bases[..., :depth].copy(), scores=lattice.scores[..., :depth].copy())
        return replace(hearing, fuzzy=fuzzy_lattice(shallow, NO_EDITS))

    return change


def unrelated(listing):
    return Listing(listing.entries, Vocabulary([replace(entry_target(e), secondaries=()) for e in listing.entries]))


def show(title, header, rows):
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(f'{cell:.1f}' if isinstance(cell, float) else str(cell) for cell in row)} |", flush=True)


def reliability(cases, answers):
    """For each bin of the best candidate's confidence: its count, mean confidence and share right."""
    best = [
        (answer["candidates"][0], case) for answer, case in zip(answers, cases, strict=True) if answer["candidates"]
    ]
    stated = np.array([candidate["confidence"] for candidate, _ in best])
    right = np.array([candidate["extension"] == case.extension for candidate, case in best])
    bins = np.digitize(stated, BINS)
    return np.array([((bins == n).sum(), stated[bins == n].mean(), right[bins == n].mean()) for n in np.unique(bins)])


def plot(curves, path):
    figure = Figure((4.8, 4.4), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="grey", linewidth=1)
    for size, (counts, stated, right) in ((size, curve.T) for size, curve in curves.items()):
        margin = np.sqrt(stated * (1 - stated) / counts)
        axes.errorbar(stated, right, margin, fmt="o-", markersize=4, elinewidth=0.6, label=f"{int(size):,} keywords")
    axes.set(xlabel="confidence of the best candidate", ylabel="share that is right (± 1 standard error)")
    axes.legend(loc="lower right")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "chahao"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def by_size(bench, picture):
    answers = {size: bench.answers(bench.listing(size), bench.hearings) for size in SIZES}
    tables = {size: accuracy(bench.cases, answers[size]) for size in SIZES}
    show(
        "1,275 keywords",
        ("condition", "cases", *MEASURES),
        ((name, *row.values()) for name, row in tables["1275"].items()),
    )
    curves = {size: reliability(bench.cases, answers[size]) for size in SIZES}
    cells = [("named", measure) for measure in ("top1_error", *MEASURES[3:])]
    cells += [("absent", "wrong_accept"), ("none", "wrong_accept"), ("none", "rejected")]
    gaps = {size: 100 * np.average(abs(c[:, 1] - c[:, 2]), weights=c[:, 0]) for size, c in curves.items()}
    rows = ((size, *(tables[size][c][measure] for c, measure in cells), gaps[size]) for size in SIZES)
    show("By size", ("keywords", *(" ".join(cell) for cell in cells), "calibration error"), rows)
    if picture:
        plot(curves, picture)


def by_line(bench, lines):
    def row(line):
        recordings = [
            (r, case) for r, case in zip(recordings_over(line, bench.cases), bench.cases, strict=True) if case.extension
        ]
        hearings = (bench.spotter.hear(recording.degrade(read_audio(case.audio))) for recording, case in recordings)
        named = accuracy([case for _, case in recordings], bench.answers(bench.listing("1275"), hearings))["named"]
        return line, *(named[measure] for measure in ("top1_error", *MEASURES[3:]))

    show("Bad lines, named", ("line", "top1_error", *MEASURES[3:]), map(row, lines))


def by_check(bench):
    """Cut-out names against the list that has them, and against the one that has only a near name."""
    listed, near = bench.listing("1275"), bench.listing("near")
    kept = {entry.extensions[0] for entry in near.entries}
    words = [(case, h) for case, h in zip(bench.cases, bench.hearings, strict=True) if case.condition == "word"]
    changed = [(case, hearing) for case, hearing in words if case.extension not in kept]

    def row(name, checked, floor):
        marks = []
        for case, hearing in changed:
            if not checked:
                hearing = replace(hearing, calibration=replace(hearing.calibration, near_weights=None))
            own, other = (bench.spotter.spot(hearing, listing.vocabulary) for listing in (listed, near))
            right = listed.entries[own.candidates[0].target].extensions[0] == case.extension
            accepted = [s.decision == "accept" and s.candidates[0].primary.fit > floor for s in (own, other)]
            best = other.candidates[0]
            told = other.decision == "confirm" and best.near > best.confidence
            marks.append((right and accepted[0], accepted[1], told, other.decision == "reject"))
        return name, *(100 * np.mean(marks, axis=0)).tolist()

    variants = [("syllable check", True, -np.inf), *((f"fit above {n}", False, n) for n in (-np.inf, -6, -5, -4))]
    header = ("", "listed: right accept", "near: accepted", "near: told so", "near: rejected")
    show(f"Near names, {len(changed)} cases", header, (row(*variant) for variant in variants))


def by_part(bench):
    variants = {
        "everything": {},
        "every keyword rescored, no lattice": {"spotter": replace(bench.spotter, shortlist=None)},
        "exact search of the lattice": {"change": exact_search(None)},
        "exact search, one syllable an arc": {"change": exact_search(1)},
        "no second listen": {"change": lambda hearing: replace(hearing, again=None)},
        "no relations": {"relist": unrelated},
        "no prosodic phase": {"change": without("tone_hmm", "contour")},
        "prosodic phase, no network tones": {"change": without("tones")},
        "no tone in verification": {"change": without("tones", "tone_hmm", "contour")},
    }
    rows = ((name, *(bench.error(*column, **options) for column in COLUMNS)) for name, options in variants.items())
    show("Top-1 error with parts taken out", ("", *(" ".join(column) for column in COLUMNS)), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model", default="whisper")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=TABLES)
    parser.add_argument("--lines", nargs="+", choices=LINES, default=LINES)
    arguments = parser.parse_args()
    bench = Bench(arguments.folder, arguments.model)
    tables = {
        "sizes": lambda bench: by_size(bench, arguments.plot),
        "near": by_check,
        "lines": lambda bench: by_line(bench, arguments.lines),
        "parts": by_part,
    }
    for table in arguments.tables:
        tables[table](bench)
