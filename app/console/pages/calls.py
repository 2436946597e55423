"""The report's charts, the log, a running server's lines, and learning from a call that failed."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import get_args

from starlette.exceptions import HTTPException
from starlette.responses import FileResponse, Response

import app.report
from app.console.downloads import download
from app.console.office import Snapshot
from app.console.sounds import picture, sound
from app.console.visit import Visit, get, post
from app.recordings import Spoken, request_for, write_speech_folder
from app.report import OUTCOMES, REFUSALS, chart_values
from app.server.monitor import health_of_running_server
from data.calls import CallRecord, Outcome
from data.contents import StoredEntry
from data.editing import change_keywords, select_entry
from data.statistics import heard_name, summarise
from dialog.understanding.words import carrier_words

_A_PAGE = 25
_PERIODS = (1, 7, 30, 365)
_LABELS = "labels.jsonl"


def show(visit: Visit) -> Response:
    days = visit.number("days") if visit.number("days") in _PERIODS else 30
    log, since = visit.office.call_log, datetime.now(UTC) - timedelta(days=days)
    records, outcome = log.read(since), visit.text("outcome")
    chosen = [record for record in records if outcome not in get_args(Outcome) or record.outcome == outcome]
    pages = max(1, -(-len(chosen) // _A_PAGE))
    page = min(max(visit.number("page"), 1), pages)
    return visit.show(
        "calls.html",
        **chart_values(summarise(records, visit.office.settings.zone, carrier_words())),
        refusals=[(REFUSALS[why], count) for why, count in log.count_refusals(since).most_common()],
        records=chosen[(page - 1) * _A_PAGE : page * _A_PAGE],
        labelled=len(_labels(visit)),
        days=days,
        periods=_PERIODS,
        outcome=outcome,
        page=page,
        pages=pages,
    )


def chart_styles(_: Visit) -> Response:
    return FileResponse(Path(app.report.__file__).with_name("charts.css"))


def live(visit: Visit) -> Response:
    return visit.show("parts/live.html", health=health_of_running_server(visit.office.settings))


def show_call(visit: Visit) -> Response:
    record = _record(visit)
    turns = [
        (turn, bool(visit.office.call_log.audio(record.id, n)), " ".join(heard_name(turn.heard, carrier_words())))
        for n, turn in enumerate(record.turns)
    ]
    return visit.show("call.html", outcomes=OUTCOMES, record=record, turns=turns)


def hear(visit: Visit) -> Response:
    return sound(_speech(visit))


def explain(visit: Visit) -> Response:
    return picture(visit, _speech(visit))


def teach(visit: Visit) -> Response:
    """A label holds no audio, so that a recording is still gone when its days are up."""
    back, office, t = f"/calls/{_record(visit).id}", visit.office, visit.t
    entry = _meant(visit, office.snapshot())
    if visit.text("make") == "alias":
        alias = visit.text("alias")
        change = office.change(lambda now: change_keywords(now.contents, [_meant(visit, now)], "aliases", alias, False))
        return visit.go(back, t("已為 {who} 加上別名。", "{who} has the alias now.", who=entry.card), change)
    _speech(visit)
    with (office.folder / _LABELS).open("a") as labels:
        print(json.dumps([visit.text("call"), visit.number("turn"), entry.id]), file=labels)
    return visit.go(back, t("已標註為要找 {who}。", "Labelled as a request for {who}.", who=entry.card))


def export_cases(visit: Visit) -> Response:
    log, snapshot = visit.office.call_log, visit.office.snapshot()
    by_caller: dict[str, list[Spoken]] = {}
    for (call, turn), id in _labels(visit).items():
        record, stored = log.find(call), snapshot.stored.get(id)
        if record and stored and stored.card.extensions and (speech := log.audio(call, turn)):
            request = request_for(snapshot.pronounced([stored])[0], speech, record.turns[turn].heard)
            by_caller.setdefault(record.caller or call, []).append(request)
    if not by_caller:
        raise HTTPException(400, visit.t("標註過的錄音都已經到期刪除了。", "No labelled recording is still kept."))

    def write(folder: Path) -> None:
        write_speech_folder(folder, list(by_caller.values()), snapshot.contents, train=False)

    return download("labelled-calls.zip", write)


def _record(visit: Visit) -> CallRecord:
    if (record := visit.office.call_log.find(visit.text("call"))) is None:
        raise HTTPException(404)
    return record


def _speech(visit: Visit) -> bytes:
    if not (speech := visit.office.call_log.audio(_record(visit).id, visit.number("turn"))):
        raise HTTPException(404)
    return speech


def _meant(visit: Visit, snapshot: Snapshot) -> StoredEntry:
    """A suggestion ends in the entry's id; anything else is a name or an extension."""
    who = visit.text("who")
    return select_entry(snapshot.contents, who.rpartition(" ")[2] if " id:" in who else who)


def _labels(visit: Visit) -> dict[tuple[str, int], int]:
    """The entry that each turn was last said to be for."""
    file = visit.office.folder / _LABELS
    rows = map(json.loads, file.read_text().splitlines()) if file.exists() else ()
    return {(call, turn): entry for call, turn, entry in rows}


ROUTES = [
    get("/calls", show),
    get("/calls/charts.css", chart_styles),
    get("/calls/live", live),
    get("/calls/cases.zip", export_cases),
    get("/calls/{call}", show_call),
    get("/calls/{call}/turns/{turn:int}.wav", hear),
    get("/calls/{call}/turns/{turn:int}.png", explain),
    post("/calls/{call}/turns/{turn:int}", teach),
]
