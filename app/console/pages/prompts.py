"""Hearing each prompt, and putting a human's voice in its place."""

from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.responses import Response

from app.console.sounds import as_wav, sound, uploaded_speech
from app.console.visit import Visit, get, post
from app.server.spool import write_whole
from app.settings.folders import prompts_folder
from data.directory import Department, Entry
from data.readings import read_name, read_text
from dialog.party import Party
from dialog.prompts.prompt import Prompt
from dialog.prompts.speaker import LONGEST_RECORDING


def show(visit: Visit) -> Response:
    script = visit.office.script()
    rows = [(name, script.text(_example(name)), script.recordable(name)) for name in script.texts]
    return visit.show("prompts.html", rows=rows, recorded=script.recordings)


def hear(visit: Visit) -> Response:
    script = visit.office.script()
    if visit.text("name") not in script.texts:
        raise HTTPException(404)
    return sound(b"".join(map(visit.office.speaker.render, script.pieces(_example(visit.text("name"))))))


def record(visit: Visit) -> Response:
    """With no file, the voice says it again."""
    script, stem = visit.office.script(), visit.text("stem")
    if not any(stem in script.recordable(name) for name in script.texts):
        raise HTTPException(404)
    earlier, path = script.recordings.get(stem), None
    if "file" in visit.form:
        wav, path = as_wav(uploaded_speech(visit, LONGEST_RECORDING)), _folder(visit) / f"{stem}.wav"
        write_whole(path, wav, durably=True)
    if earlier and earlier != path:
        earlier.unlink(missing_ok=True)
    visit.office.prompts_changed()
    return visit.go(f"/prompts#{stem}", visit.t("已更新，下一通電話就會使用。", "Done. The next call will use it."))


def _folder(visit: Visit) -> Path:
    folder = prompts_folder(visit.office.settings)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _example(name: str) -> Prompt:
    department = read_text("教務處")
    party = Party((Entry(0, read_name("王小明"), Department(department), ("62501",)),))
    return Prompt(name, party, "62501", 1, read_name("王") if "surname" in name else department)


ROUTES = [get("/prompts", show), get("/prompts/{name}.wav", hear), post("/prompts/{stem}", record)]
