"""The first page: the entries, searched and a screenful at a time, and taking the last change back."""

from starlette.responses import JSONResponse, Response

from app.console.downloads import download
from app.console.visit import Visit, get, post
from app.errors import AppError
from data import history
from data.lists.writing import write_list
from data.search import find_entries

_A_PAGE = 50
_SUGGESTED = 8


def show(visit: Visit) -> Response:
    snapshot, query = visit.office.snapshot(), visit.text("q")[:100]
    ids = [entry.id for entry in find_entries(snapshot.directory.entries, query)] if query else list(snapshot.stored)
    pages = max(1, -(-len(ids) // _A_PAGE))
    page = min(max(visit.number("page"), 1), pages)
    shown = [snapshot.stored[id] for id in ids[(page - 1) * _A_PAGE : page * _A_PAGE]]
    return visit.show(
        "directory.html",
        rows=list(zip(shown, snapshot.pronounced(shown), strict=True)),
        query=query,
        found=len(ids),
        total=len(snapshot.stored),
        page=page,
        pages=pages,
        last=next(iter(history.past_changes(visit.office.database)), None),
        revision=snapshot.contents.revision,
    )


def suggest(visit: Visit) -> Response:
    """For a box in which someone is named."""
    snapshot = visit.office.snapshot()
    found = find_entries(snapshot.directory.entries, visit.text("q")[:100])[:_SUGGESTED]
    return JSONResponse([f"{snapshot.stored[entry.id].card} id:{entry.id}" for entry in found])


def undo(visit: Visit) -> Response:
    database = visit.office.database
    if database.revision() != visit.number("revision"):
        raise AppError(
            visit.t(
                "名單剛才又有變更，所以沒有復原。請回去再看一次。",
                "The directory has changed since. Nothing was undone.",
            )
        )
    undone = visit.t.message(history.undo(database).description)
    return visit.go("/", visit.t("已復原：{undone}", "Took back: {undone}", undone=undone))


def export(visit: Visit) -> Response:
    contents = visit.office.snapshot().contents
    cards = [entry.card for entry in contents.current_entries()]
    return download("directory.xlsx", lambda path: write_list(path, cards, contents.current_departments()))


ROUTES = [get("/", show), get("/suggest", suggest), post("/undo", undo), get("/export", export)]
