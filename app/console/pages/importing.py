"""Dropping in a list, saying which column is which, seeing what would change, and applying that."""

import shutil
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import Response

from app.console.office import Snapshot
from app.console.visit import Visit, get, post
from data.contents import Change
from data.errors import DataError
from data.importing import plan_import, replaces_most
from data.lists.cells import visible
from data.lists.formats.detection import read_sheets
from data.lists.reading import Hints, read_list
from data.lists.sheet import Sheet

_UPLOADS_KEPT = 10
_ROWS_SHOWN, _COLUMNS_SHOWN = 6, 40
_CHOICES = ("keep", "overwrite", "as_is", "encoding", "sheet", *(f"column{n + 1}" for n in range(_COLUMNS_SHOWN)))


def upload(visit: Visit) -> Response:
    name, content = visit.upload()
    uploads = Path(visit.request.app.state.uploads.name)
    for old in sorted(uploads.iterdir(), key=lambda folder: folder.stat().st_mtime)[:-_UPLOADS_KEPT]:
        shutil.rmtree(old, ignore_errors=True)
    folder = uploads / str(uuid.uuid4())
    folder.mkdir()
    (folder / "list").write_bytes(content)
    (folder / "name").write_text(visible(name)[-80:], encoding="utf-8", errors="replace")
    return visit.go(f"/import/{folder.name}")


def preview(visit: Visit, status: int = 200, problem: str = "") -> Response:
    folder, choices, snapshot = _folder(visit), _choices(visit), visit.office.snapshot()
    change = None
    try:
        change = _plan(folder, choices, snapshot)
    except DataError as error:
        problem = visit.t.message(str(error).removeprefix(f"{folder / 'list'}: "))
    sheets: list[Sheet] = []
    with suppress(DataError):
        sheets = read_sheets((folder / "list").read_bytes(), _hints(choices).columns, choices.get("encoding"))
    sheet = next((each for each in sheets if each.name == choices.get("sheet")), next(iter(sheets), Sheet([])))
    return visit.show(
        "import.html",
        status,
        problem=problem,
        name=(folder / "name").read_text(encoding="utf-8"),
        change=change,
        sweeping=change is not None and replaces_most(change),
        choices=choices,
        sheets=[(each.name, each.name) for each in sheets],
        rows=[row[:_COLUMNS_SHOWN] for row in sheet.rows[:200] if any(row)][:_ROWS_SHOWN],
        revision=snapshot.contents.revision,
    )


def apply(visit: Visit) -> Response:
    """Only the change that was shown is made."""
    folder, t = _folder(visit), visit.t

    def plan(snapshot: Snapshot) -> Change:
        if snapshot.contents.revision != visit.number("revision"):
            raise DataError(t("名單剛才有變更，請再看一次以下的差異。", "The directory has just changed. Look again."))
        change = _plan(folder, _choices(visit), snapshot)
        if replaces_most(change) and not visit.text("sure"):
            raise DataError(t("請先勾選確認，才會取代大部分的名單。", "Tick the box to replace most of the directory."))
        return change

    try:
        change = visit.office.change(plan)
    except DataError as error:
        return preview(visit, 409, t.message(str(error)))
    shutil.rmtree(folder, ignore_errors=True)
    counts = {"a": len(change.added), "c": len(change.changed), "r": len(change.removed)}
    return visit.go(
        "/", t("新增 {a:,} 筆、修改 {c:,} 筆、刪除 {r:,} 筆。", "{a:,} added, {c:,} changed, {r:,} removed.", **counts)
    )


def _folder(visit: Visit) -> Path:
    folder = Path(visit.request.app.state.uploads.name) / visit.text("upload")
    if not folder.is_dir():
        raise HTTPException(404)
    return folder


def _choices(visit: Visit) -> dict[str, str]:
    return {name: visit.text(name) for name in _CHOICES if visit.text(name)}


def _hints(choices: Mapping[str, str]) -> Hints:
    columns = {name.removeprefix("column"): ours for name, ours in choices.items() if name.startswith("column")}
    sheets = [choices["sheet"]] if "sheet" in choices else []
    return Hints(columns, choices.get("encoding"), sheets, as_is="as_is" in choices)


def _plan(folder: Path, choices: Mapping[str, str], snapshot: Snapshot) -> Change:
    found, name = read_list(folder / "list", _hints(choices)), (folder / "name").read_text(encoding="utf-8")
    return plan_import(
        snapshot.contents, found, f"import {name}", keep="keep" in choices, overwrite="overwrite" in choices
    )


ROUTES = [post("/import", upload), get("/import/{upload:uuid}", preview), post("/import/{upload:uuid}", apply)]
