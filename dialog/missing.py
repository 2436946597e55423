"""What to say when a search finds nobody."""

from collections.abc import Collection

from data.directory import Term
from data.readings import read_text
from data.readings.folding import simplify
from dialog.meaning import Context, Missing, Question
from dialog.party import Party
from dialog.prompts.prompt import Prompt


def after_missing(missing: Missing, declined: Collection[Party]) -> tuple[Prompt, Context, Prompt]:
    """What was understood, and the question that follows: the department's office is offered, if it has one."""
    if missing.unit is None:
        return Prompt("no_such_surname", term=missing.surname), Context(), Prompt("ask_again")
    name = missing.unit.department.name
    report = Prompt("not_in_unit", term=name)
    if office := next((party for party in missing.unit.offices if party.extension and party not in declined), None):
        return report, Context(Question.CONFIRM, (office,)), Prompt("offer_office", term=_office_of(name))
    return report, Context(), Prompt("ask_again")


def _office_of(department: Term) -> Term:
    """數學系 has a 系辦公室, and 圖書館 a 辦公室."""
    kind = department.text[-1] if simplify(department.text[-1]) in "系所处组" else ""
    return read_text(kind + "辦公室")
