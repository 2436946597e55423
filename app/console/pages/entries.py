"""One entry: adding, editing and removing it, its reading, and its name in a human voice."""

import hashlib
import uuid
from collections.abc import Callable, Mapping
from itertools import islice
from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.responses import Response

from app.console.office import Snapshot
from app.console.sounds import as_wav, sound, uploaded_speech
from app.console.visit import Visit, get, post
from data.cards import Card, as_text
from data.contents import Change, StoredEntry
from data.directory import Entry, Reading
from data.editing import add_entry, edit_entry, remove_entries
from data.errors import DataError
from data.pronouncing import spoken_part
from data.readings import character_readings, read_name
from data.readings.spelling import parse_reading
from dialog.party import Party
from dialog.prompts.pieces import Piece
from dialog.voice.phrase import Phrase
from spotter.syllables import is_syllable

_COLUMNS = ("name", "department", "extension", "title", "aliases", "reading", "related", "duties", "kind", "listing")
_MOST_READINGS, _MOST_SYLLABLES = 12, 40
_LONGEST_NAME = 15.0


class _OvertakenError(DataError):
    """The entry is no longer as the form showed it."""


def fingerprint(card: Card) -> str:
    return hashlib.sha256(repr(tuple(card)).encode(errors="replace")).hexdigest()[:16]


def new(visit: Visit) -> Response:
    return _form(visit, None, _cells(Card(visit.text("name"))))


def add(visit: Visit) -> Response:
    typed = {column: visit.text(column) for column in _COLUMNS}
    # Only a listing that was chosen may make someone public who used to be private.
    cells = {column: text for column, text in typed.items() if column == "name" or text not in ("", "public")}
    try:
        change = visit.office.change(lambda snapshot: add_entry(snapshot.contents, cells))
    except DataError as error:
        return _form(visit, None, typed, 400, visit.t.message(str(error)))
    added = change.added[0]
    return visit.go(f"/entries/{added.id}", visit.t("已新增 {who}。", "Added {who}.", who=added.card), change)


def show(visit: Visit) -> Response:
    entry = _entry(visit, visit.office.snapshot())
    return _form(visit, entry, _cells(entry.card))


def edit(visit: Visit) -> Response:
    """Only the fields that the form has, and that differ, count as corrections."""
    typed = {column: visit.text(column) for column in _COLUMNS if column in visit.form}

    then = f"/check?{urlencode({'kind': visit.text('from')})}" if visit.text("from") else ""

    def plan(snapshot: Snapshot, entry: StoredEntry) -> Change:
        stored = _cells(entry.card)
        return edit_entry(
            snapshot.contents, entry, {name: text for name, text in typed.items() if text != stored[name]}
        )

    return _changed(visit, plan, typed, visit.t("已儲存。", "Saved."), then)


def remove(visit: Visit) -> Response:
    def plan(snapshot: Snapshot, entry: StoredEntry) -> Change:
        return remove_entries(snapshot.contents, [entry])

    return _changed(visit, plan, {}, visit.t("已刪除。可以按「復原」救回來。", "Removed. Undo brings it back."), "/")


def record(visit: Visit) -> Response:
    """With no file, the voice says the name again. An old file stays, since undo may need it."""
    path = visit.office.folder / "names" / f"{uuid.uuid4().hex}.wav"
    wav = as_wav(uploaded_speech(visit, _LONGEST_NAME)) if "file" in visit.form else None

    def plan(snapshot: Snapshot, entry: StoredEntry) -> Change:
        if wav:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(wav)
        return edit_entry(snapshot.contents, entry, {"recording": str(path) if wav else ""})

    return _changed(visit, plan, {}, visit.t("已儲存。", "Saved."))


def say_name(visit: Visit) -> Response:
    office, snapshot = visit.office, visit.office.snapshot()
    [entry] = snapshot.pronounced([_entry(visit, snapshot)])
    return sound(b"".join(map(office.speaker.render, office.script().name_pieces(Party((entry,))))))


def say_reading(visit: Visit) -> Response:
    reading = tuple(filter(is_syllable, parse_reading(visit.text("reading"))))[:_MOST_SYLLABLES]
    if not reading:
        raise HTTPException(404)
    # An outside engine that is given characters would choose its own reading.
    return sound(visit.office.built_in_speaker.render(Piece(Phrase("", reading), 0)))


def _entry(visit: Visit, snapshot: Snapshot) -> StoredEntry:
    if (entry := snapshot.stored.get(visit.number("id"))) is None:
        raise HTTPException(404)
    return entry


def _changed(
    visit: Visit, plan: Callable[[Snapshot, StoredEntry], Change], typed: Mapping[str, str], done: str, then: str = ""
) -> Response:
    """Whatever goes wrong, the form comes back with what was typed."""

    def if_unchanged(snapshot: Snapshot) -> Change:
        entry = _entry(visit, snapshot)
        if fingerprint(entry.card) != visit.text("seen"):
            raise _OvertakenError
        return plan(snapshot, entry)

    try:
        return visit.go(then or f"/entries/{visit.number('id')}", done, visit.office.change(if_unchanged))
    except _OvertakenError:
        status, problem = (
            409,
            visit.t(
                "在您編輯的同時，有其他人修改了這筆資料，所以還沒有存檔。請核對標出的欄位，再存一次。",
                "Someone else has just changed this entry, so nothing was saved. Check the marked fields.",
            ),
        )
    except DataError as error:
        status, problem = 400, visit.t.message(str(error))
    if "x-chahao-script" in visit.request.headers:
        return visit.show_error(status, problem)
    entry = _entry(visit, visit.office.snapshot())
    return _form(visit, entry, _cells(entry.card) | dict(typed), status, problem)


def _cells(card: Card) -> dict[str, str]:
    return {column: as_text(getattr(card, "extensions" if column == "extension" else column)) for column in _COLUMNS}


def _form(
    visit: Visit, stored: StoredEntry | None, cells: Mapping[str, str], status: int = 200, problem: str = ""
) -> Response:
    snapshot = visit.office.snapshot()
    entry = snapshot.pronounced([stored])[0] if stored else None
    return visit.show(
        "entry.html",
        status,
        problem=problem,
        stored=stored,
        entry=entry,
        cells=cells,
        theirs=_cells(stored.card) if stored and status == 409 else cells,
        seen=fingerprint(stored.card) if stored else "",
        readings=_likely_readings(entry, snapshot) if entry else [],
        departments=[card.name for card in snapshot.contents.current_departments()],
    )


def _likely_readings(entry: Entry, snapshot: Snapshot) -> list[Reading]:
    """Its own, the dictionary's, and then the first with each other reading of one character."""
    name = spoken_part(entry.name.text)
    likely = [*entry.name.readings, *read_name(name, snapshot.locale).readings]
    if likely and len(likely[0]) == len(name):
        first = likely[0]
        likely += [(*first[:n], other, *first[n + 1 :]) for n, c in enumerate(name) for other in character_readings(c)]
    return list(islice(dict.fromkeys(likely), _MOST_READINGS))


ROUTES = [
    get("/entries/new", new),
    post("/entries", add),
    get("/entries/{id:int}", show),
    post("/entries/{id:int}", edit),
    post("/entries/{id:int}/remove", remove),
    post("/entries/{id:int}/recording", record),
    get("/entries/{id:int}/name.wav", say_name),
    get("/reading.wav", say_reading),
]
