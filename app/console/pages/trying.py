"""A call through the microphone."""

import asyncio
import uuid
from contextlib import suppress
from dataclasses import asdict

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.routing import BaseRoute, WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from app.console.access import Session
from app.console.browser_line import BrowserLine
from app.console.office import Office
from app.console.sounds import picture
from app.console.visit import Visit, get, language_of
from app.errors import USER_ERRORS

_RATES = range(8000, 192_001)
_TURNS_KEPT = 30


def show(visit: Visit) -> Response:
    listed = (each.card for each in visit.office.snapshot().stored.values() if each.card.listing == "public")
    return visit.show("try.html", example=next((card for card in listed if card.extensions and card.title), None))


def explain(visit: Visit) -> Response:
    if (speech := visit.session.turns.get(visit.text("turn"))) is None:
        raise HTTPException(404)
    return picture(visit, speech)


async def call(socket: WebSocket) -> None:
    """Binary messages are audio. Text is a key from the browser, and JSON to it."""
    office: Office = socket.app.state.office
    t, rate, lines = language_of(socket.cookies), socket.query_params.get("rate", ""), socket.app.state.lines
    if socket.query_params.get("token") != socket.state.session.token or rate not in map(str, _RATES):
        return await socket.close()
    await socket.accept()
    ending = t("試撥的線路都在使用中，請稍後再試。", "Every line for trying it is in use. Try again shortly.")
    with suppress(WebSocketDisconnect, RuntimeError):
        if lines.acquire(blocking=False):
            try:
                line = BrowserLine((await run_in_threadpool(office.receptionist)).answer(live=True), int(rate))
                await _talk(socket, line, office.settings.console.call_seconds)
                ending = ""
            except TimeoutError:
                ending = t("通話超過時間上限，已經掛斷。", "The call reached its time limit.")
            except USER_ERRORS as error:
                ending = t.message(str(error))
            finally:
                lines.release()
        await socket.send_json({"problem": ending})
        await socket.close()
    return None


async def _talk(socket: WebSocket, line: BrowserLine, longest: float) -> None:
    name, shown = uuid.uuid4().hex, None
    sounds = await run_in_threadpool(line.start)
    async with asyncio.timeout(longest):
        while True:
            for sound in sounds:
                await (socket.send_bytes(sound) if sound else socket.send_json({"stop": True}))
            if shown != (shown := (tuple(line.call.transcript), line.call.ended)):
                await socket.send_json(_progress(line, name, socket.state.session))
            if line.call.ended:
                return
            if line.seconds > longest:
                raise TimeoutError
            message = await socket.receive()
            if message["type"] == "websocket.disconnect":
                raise WebSocketDisconnect
            audio, key = message.get("bytes"), message.get("text") or ""
            sounds = await (run_in_threadpool(line.hear, audio) if audio else run_in_threadpool(line.press, key))


def _progress(line: BrowserLine, name: str, session: Session) -> dict[str, object]:
    """A turn may be taken back and heard again with more, so the whole transcript goes each time."""
    turns, lines = iter(enumerate(zip(line.call.turns, line.call.speeches, strict=True))), []
    for speaker, text in line.call.transcript:
        shown: dict[str, object] = {"speaker": speaker, "text": text}
        if speaker == "caller":
            number, (turn, speech) = next(turns)
            shown |= {"kind": turn.kind, "candidates": [asdict(candidate) for candidate in turn.candidates[:3]]}
            if speech:
                session.turns[f"{name}-{number}"] = speech
                shown["picture"] = f"/try/turns/{name}-{number}.png"
        lines.append(shown)
    while len(session.turns) > _TURNS_KEPT:
        session.turns.popitem(last=False)
    if not line.call.ended:
        return {"transcript": lines}
    record = line.record
    return {"transcript": lines, "outcome": record.outcome, "callee": record.callee and asdict(record.callee)}


ROUTES: list[BaseRoute] = [get("/try", show), get("/try/turns/{turn}.png", explain), WebSocketRoute("/try/call", call)]
