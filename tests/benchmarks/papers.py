"""The tables of docs/papers.md.

python -m tests.benchmarks.papers SPEECH/dev [--models hmm whisper] [--tables ...]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from spotter.features import SAMPLE_RATE
from spotter.papers.filler_structures import structured_fillers
from spotter.papers.fuzzy_prosody import FuzzyProsody
from spotter.papers.lexical_fillers import LexicalFillers
from spotter.papers.method import Ordering
from spotter.papers.multi_phase import MultiPhase
from spotter.papers.rank_scoring import RankScoring
from spotter.papers.tree_trellis import TreeTrellis
from spotter.ranking import rank
from tests.benchmarks.accuracy import Bench, show

ANTITRUST = {"hmm": (1.0, 1.02, 1.04, 1.08), "whisper": (1.0, 1.1, 1.5, 2.0)}
DEPTHS = (2, 6, 10, 14, 20, 40)
ALARM_RATES = (0.1, 1, 10)


class Default:
    """The default method, perhaps with other fillers under it."""

    def __init__(self, fillers=None):
        self._fillers = fillers

    def order(self, hearing, vocabulary):
        if self._fillers:
            hearing = replace(hearing, scores=replace(hearing.scores, fillers=self._fillers(hearing)))
        return Ordering({hypothesis.target: hypothesis.score for hypothesis in rank(hearing, vocabulary)})


def heard(bench, *conditions):
    return [
        (case, hearing)
        for case, hearing in zip(bench.cases, bench.hearings, strict=True)
        if case.condition in conditions
    ]


def outcomes(bench, method, size, *conditions):
    """For each case, its right entry's place (inf if it has none) and the method's ordering."""
    listing = bench.listing(str(size))
    for case, hearing in heard(bench, *conditions):
        ordering = method.order(hearing, listing.vocabulary)
        extensions = [listing.entries[target].extensions[0] for target in ordering.scores]
        yield extensions.index(case.extension) + 1 if case.extension in extensions else np.inf, ordering


def inclusion(bench, method, size, conditions, *tops):
    places = np.array([place for place, _ in outcomes(bench, method, size, *conditions)])
    return [100 * float((places <= top).mean()) for top in tops]


def error(bench, method, size, *conditions):
    return 100 - inclusion(bench, method, size, conditions, 1)[0]


def fuzzy_prosody(bench):
    conditions = ("word", "embedded", "multi")
    methods = {
        "baseline": FuzzyProsody(fuzzy=False, prosody_weight=0),
        "fuzzy search": FuzzyProsody(prosody_weight=0),
        "fuzzy search and prosody": FuzzyProsody(),
        "default method": Default(),
    }
    rows = (
        (name, *(error(bench, method, 1275, condition) for condition in conditions)) for name, method in methods.items()
    )
    show("fuzzy-prosody: top-1 error at 1,275", ("", *conditions), rows)


def multi_phase(bench):
    seconds = sum(len(hearing.samples) for _, hearing in heard(bench, "embedded")) / SAMPLE_RATE
    methods = {
        "all four phases": MultiPhase(),
        "no prosodic boundaries": MultiPhase(prosodic=False),
        "no rescoring": MultiPhase(rescoring=False),
        "no rescoring, no background models": MultiPhase(background=False, rescoring=False),
        "default method": Default(),
    }

    def row(name, method):
        method.order(bench.hearings[0], bench.listing("2611").vocabulary)
        start = time.process_time()
        return name, *inclusion(bench, method, 2611, ["embedded"], 10), 1000 * (time.process_time() - start) / seconds

    show(
        "multi-phase: embedded at 2,611",
        ("", "top 10", "search, ms a second"),
        (row(*item) for item in methods.items()),
    )


def tree_trellis(bench):
    sizes, factors = (500, 5000, 25000), ANTITRUST[bench.spotter.model.name]
    methods = {
        f"{s}, fine fillers": TreeTrellis(s, False, False, 1.0) for s in ("syllabic", "initial-final", "constrained")
    }
    if bench.spotter.model.name == "hmm":
        methods["constrained, all coarse"] = TreeTrellis(coarse_keywords=True, antitrust=1.0)
    methods |= {f"constrained, coarse fillers, γ = {factor}": TreeTrellis(antitrust=factor) for factor in factors}
    rows = (
        (name, *("{:.1f} / {:.1f}".format(*inclusion(bench, method, size, ["embedded"], 1, 5)) for size in sizes))
        for name, method in methods.items()
    )
    show("tree-trellis: top 1 / top 5, embedded", ("", *map(str, sizes)), rows)


def rank_scoring(bench):
    rows = (
        (f"T = {margin}", *(error(bench, RankScoring(depth, margin), 500, "embedded") for depth in DEPTHS))
        for margin in (0, 2, np.inf)
    )
    show("rank-scoring: top-1 error by depth, embedded at 500", ("", *map(str, DEPTHS)), rows)
    named, none = (
        np.array(
            [
                -next(iter(ordering.scores.values()), -np.inf)
                for _, ordering in outcomes(bench, RankScoring(), 500, condition)
            ]
        )
        for condition in ("embedded", "none")
    )
    rows = (
        (limit, 100 * float((named >= limit).mean()), 100 * float((none < limit).mean()))
        for limit in (1.5, 2.0, 3.0, 4.0, 6.0)
    )
    show("rank-scoring: rejection at depth 14", ("R", "false rejects", "false accepts"), rows)


def lexical_fillers(bench):
    listing, sentences = bench.listing("500"), heard(bench, "embedded", "none")
    lexicon, hours = listing.vocabulary.primaries, sum(len(h.samples) for _, h in sentences) / SAMPLE_RATE / 3600
    extensions = [{listing.entries[n].extensions[0] for n in lexicon.owners(row)} for row in range(len(lexicon.codes))]
    said = np.array([[case.extension in own for own in extensions] for case, _ in sentences])

    def row(unit, bigram):
        ratios = np.array(
            [LexicalFillers(unit, bigram).ratios(hearing, listing.vocabulary) for _, hearing in sentences]
        )
        alarms, hits = np.sort(ratios[~said])[::-1], np.where(said, ratios, -np.inf).max(axis=1)[said.any(axis=1)]
        limits = [alarms[int(rate * hours * len(extensions))] for rate in ALARM_RATES]
        return unit + (" with a bigram" if bigram else ""), *(100 * float((hits > limit).mean()) for limit in limits)

    rows = (row(unit, bigram) for unit in ("phonemic", "syllabic") for bigram in (False, True))
    title = f"lexical-fillers: detection by false alarms an hour a keyword, {len(extensions)} keywords, {hours:.2f} h"
    show(title, ("", *map(str, ALARM_RATES)), rows)


def ideas_in_the_default(bench):
    def structure(name, antitrust=1.0):
        return Default(lambda hearing: structured_fillers(hearing.scores, name, False, antitrust))

    methods = {
        "default": Default(),
        "initial-final fillers": structure("initial-final"),
        "constrained fillers": structure("constrained"),
        "antitrust factor": structure("syllabic", ANTITRUST[bench.spotter.model.name][2]),
        "lexical fillers with a bigram": Default(LexicalFillers(weight=0.2).fillers),
    }
    named = ("word", "embedded", "multi", "isolated", "taiwan")
    rows = ((name, *(error(bench, method, size, *named) for size in (1275, 25000))) for name, method in methods.items())
    show("Other fillers in the default method: top-1 error, named", ("", "1275", "25000"), rows)


TABLES = {
    table.__name__: table
    for table in (fuzzy_prosody, multi_phase, tree_trellis, rank_scoring, lexical_fillers, ideas_in_the_default)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--models", nargs="+", choices=ANTITRUST, default=list(ANTITRUST))
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    arguments = parser.parse_args()
    for model in arguments.models:
        print(f"\n# {model}")
        bench = Bench(arguments.folder, model)
        for table in arguments.tables:
            TABLES[table](bench)
