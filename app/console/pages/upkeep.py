"""What `chahao check` finds, and the departments' short names, which cure some of it."""

import re
from collections import Counter

from starlette.responses import Response

from app.console.office import Snapshot
from app.console.pages.entries import fingerprint
from app.console.visit import Visit, get, post
from app.errors import AppError
from data.cards import as_text
from data.checks import Finding
from data.contents import Change
from data.editing import accept_short_names, edit_department, select_department
from data.short_names import propose_short_names

_A_PAGE = 25
_DEPARTMENTS_SHOWN = 200


def check(visit: Visit) -> Response:
    snapshot = visit.office.snapshot()
    counts: Counter[str] = Counter(finding.kind for finding in snapshot.findings)
    kind = visit.text("kind") if visit.text("kind") in counts else next(iter(counts), "")
    pages = max(1, -(-counts[kind] // _A_PAGE))
    page = min(max(visit.number("page"), 1), pages)
    shown = [finding for finding in snapshot.findings if finding.kind == kind][(page - 1) * _A_PAGE : page * _A_PAGE]
    rows = [(each, [snapshot.stored[id] for id in each.entries[:8]], *_cure(each)) for each in shown]
    return visit.show("check.html", counts=counts, kind=kind, rows=rows, page=page, pages=pages, seen=fingerprint)


def _cure(finding: Finding) -> tuple[int | None, str, str]:
    """The entry and the field that its advice names, and the value if the advice gives one."""
    named = re.findall(r"id:(\d+)", finding.advice)
    option = re.search(r'--(\w+) (?:"([^"]*)"|([a-z_]+))?', finding.advice)
    field = option[1] if option else "related" if "chahao relate" in finding.advice else "aliases"
    return int(named[-1]) if named else None, field, (option and (option[2] or option[3])) or ""


def departments(visit: Visit) -> Response:
    cards, query = visit.office.snapshot().contents.current_departments(), visit.text("q")
    found = [card for card in cards if any(query in text for text in (card.name, *card.aliases))]
    shown = found[:_DEPARTMENTS_SHOWN]
    return visit.show(
        "departments.html", cards=shown, found=len(found), query=query, proposed=propose_short_names(cards)
    )


def edit(visit: Visit) -> Response:
    def plan(snapshot: Snapshot) -> Change:
        department = select_department(snapshot.contents, visit.text("name"))
        if as_text(department.card.aliases) != visit.text("seen"):
            raise AppError(visit.t("剛才有其他人修改了這個單位，請回去再看一次。", "Someone else has just changed it."))
        return edit_department(snapshot.contents, department, visit.text("aliases"), None)

    return visit.go("/departments", visit.t("已儲存。", "Saved."), visit.office.change(plan))


def accept(visit: Visit) -> Response:
    change = visit.office.change(lambda snapshot: accept_short_names(snapshot.contents, []))
    return visit.go("/departments", visit.t("已採用建議的簡稱。", "The proposed short names are in use."), change)


ROUTES = [
    get("/check", check),
    get("/departments", departments),
    post("/departments", edit),
    post("/departments/accept", accept),
]
