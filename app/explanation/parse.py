"""The part of the explanation that shows the roles of the words, and what a call concludes from them."""

from rich import box
from rich.table import Table

from dialog.meaning import Meaning
from dialog.understanding.words import Kind
from spotter.decision import Thresholds

_NAMED = 3


def parse_table(meaning: Meaning) -> Table:
    table = Table("heard", "word", "kind", "role", box=box.SIMPLE_HEAD, pad_edge=False)
    for part in meaning.parse:
        table.add_row(" ".join(part.syllables), part.text, part.kind, part.role)
    return table


def conclusion(meaning: Meaning, thresholds: Thresholds) -> str:
    asking = " It would ask first."
    if meaning.urgent:
        return f"An urgent word, which reaches {meaning.urgent}." + asking * meaning.tentative
    if meaning.digits:
        return f"The caller asks for extension {meaning.digits} ({meaning.digits_confidence:.1%})."
    if sum(guess.confidence for guess in meaning.guesses) >= thresholds.reject:
        best = meaning.guesses[0]
        names = ", ".join(party.entry.name.text for party in best.parties[:_NAMED])
        if len(best.parties) > _NAMED:
            names += f" or {len(best.parties) - _NAMED} more"
        sure = best.confidence >= thresholds.accept and not best.doubtful and len(best.parties) == 1
        what = "the number of " * (meaning.wish is Kind.NUMBER)
        return f"The caller asks for {what}{names} ({best.confidence:.1%})." + asking * (not sure)
    if meaning.missing:
        where = f" in {meaning.missing.unit.department.name.text}" if meaning.missing.unit else ""
        return f"The caller asks for someone who is not listed{where}."
    if meaning.command:
        return f"The command is `{meaning.command.name.lower()}`." + asking * meaning.tentative
    return "Nobody is asked for."
