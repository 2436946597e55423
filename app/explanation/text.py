"""The explanation in words and a table."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.explanation.analysis import Explanation, Row
from app.explanation.parse import conclusion, parse_table
from spotter.decision import Decision

_WIDTH = 150
_NOTABLY_NEAR = 0.05
_CAUSES = {
    "length": "a longer or rarer name that also fits counts for more",
    "initials": "its consonants fit worse",
    "finals": "its vowels fit worse",
    "timing": "it leaves speech within its stretch unexplained, or spans a pause",
    "tones": "its tones fit worse",
    "pitch": "its pitch contours fit worse",
    "context": "the department or other words that were heard speak against it",
    "prior": "it is asked for less often",
}


def print_explanation(explanation: Explanation) -> None:
    console = Console(markup=False, highlight=False, width=_WIDTH)
    console.print(f"Heard ({explanation.model}): {' '.join(explanation.hearing.syllables) or 'no speech'}")
    if explanation.rows:
        console.print(_table(explanation.rows))
    for sentence in reasons(explanation):
        console.print(sentence)
    if explanation.meaning.parse:
        console.print("\nAs the first turn of a call:")
        console.print(parse_table(explanation.meaning))
        console.print(conclusion(explanation.meaning, explanation.thresholds))


def reasons(explanation: Explanation) -> list[str]:
    """The decision and its ground, then why the runner-up and any expected entry lost."""
    if not explanation.rows:
        return ["reject: the recording is silent, or too short for any listed name."]
    best, *others = explanation.rows
    losers = [row for index, row in enumerate(others) if index == 0 or row.expected]
    return [_verdict(explanation, best), *(_why_lost(row, best) for row in losers)]


def _verdict(explanation: Explanation, best: Row) -> str:
    confidence, listed, thresholds = best.candidate.confidence, explanation.listed, explanation.thresholds
    near = best.candidate.near
    if explanation.decision is Decision.ACCEPT:
        return f"accept: {best.label} has {confidence:.1%}, and {thresholds.accept:.0%} is enough."
    if explanation.decision is Decision.REJECT:
        return f"reject: the chance that anyone listed was named is {listed + near:.1%}, under {thresholds.reject:.0%}."
    return (
        f"confirm: {best.label} has {confidence:.1%}, under {thresholds.accept:.0%}. Other entries have"
        f" {listed - confidence:.1%}, and an unlisted name or none at all {1 - listed:.1%}."
    ) + (f" An unlisted name one syllable from it has {near:.1%}." if near >= _NOTABLY_NEAR else "")


def _why_lost(row: Row, best: Row) -> str:
    gaps = {term: best.terms[term] - value for term, value in row.terms.items()}
    worst = max(gaps, key=gaps.__getitem__)
    if gaps[worst] < 0.05:
        return f"{row.label} sounds the same as {best.label}, and nothing that was said tells them apart."
    how = "missed the shortlist and is" if row.place is None else "is"
    return f"{row.label} {how} {sum(gaps.values()):.1f} behind, mostly because {_CAUSES[worst]} ({gaps[worst]:.1f})."


def _table(rows: tuple[Row, ...]) -> Table:
    table = Table("", "entry", "reading", "from", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for name in (*rows[0].terms, "score", "confidence"):
        table.add_column(name, justify="right")
    for row in rows:
        match = row.candidate.primary
        table.add_row(
            str(row.place or "-"),
            Text(row.label),
            " ".join(match.reading),
            f"{max(match.start, 0):.2f} s",
            *(f"{value:+.1f}" for value in (*row.terms.values(), row.candidate.score)),
            f"{row.candidate.confidence:.1%}",
        )
    return table
