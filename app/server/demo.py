"""`chahao demo`: a real server on loopback, rung over SIP by a caller who reads its log to know when to speak."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import numpy as np
import soundfile

from app.directories import open_database
from app.errors import AppError
from app.receptionist import load_speaker, speak
from app.server.children import module_command, tied_to_us
from app.settings import Settings
from data.importing import import_file
from data.sample import SAMPLE_DIRECTORY
from data.store import read_directory
from dialog.pcm import to_pcm
from telephony.addresses import Address, free_address
from telephony.frames import SAMPLE_RATE
from telephony.telephone import Telephone

_LONGEST_CALL = 120
Event = dict[str, Any]


@dataclass(frozen=True)
class Errand:
    title: str
    request: str
    name: str
    department: str
    outcome: str


ERRANDS = (
    Errand("put through", "請幫我轉資工系的王小明老師", "王小明", "資訊工程學系", "transferred"),
    Errand("namesakes", "我要找陳怡君", "陳怡君", "會計學系", "transferred"),
    Errand("a number", "請問經濟系王明華的分機是幾號", "王明華", "經濟學系", "announced"),
)


def run_demo(output: Path) -> None:
    output.mkdir(parents=True, exist_ok=True)
    print("The caller's voice is synthesised: this shows the path of a call, not how well people are recognised.")
    print("Starting the server on loopback. The first time, that takes up to a minute.", flush=True)
    with tempfile.TemporaryDirectory(prefix="chahao-demo-") as folder:
        settings = Settings(database=f"sqlite:///{folder}/demo.db")
        with open_database(settings) as database:
            import_file(database, SAMPLE_DIRECTORY)
            entries = read_directory(database, settings.locale).entries
        extensions = {(e.name.text, e.department.name.text): e.extensions[0] for e in entries if e.department}
        server, office = free_address(), free_address()
        with _serving(Path(folder), settings.database, server, office) as events, closing(Telephone(office)) as phone:
            caller = _Caller(phone, events, settings)
            wrong = []
            for number, errand in enumerate(ERRANDS, 1):
                print(f"\nCall {number}: {errand.title}")
                path = output / f"call-{number}.wav"
                if caller.ring(server, errand, path) != (errand.outcome, extensions[errand.name, errand.department]):
                    wrong.append(str(number))
    print(f"\nThe audio is in {output}, with the caller on the left and chahao on the right.")
    if wrong:
        raise AppError(f"call {' and '.join(wrong)} did not end as it should")


@contextmanager
def _serving(folder: Path, database: str, server: Address, office: Address) -> Iterator[SimpleQueue[Event]]:
    """`chahao serve` with none of the user's settings but those of recognition. Gives its log's events."""
    kept = ("CHAHAO_CACHE", "CHAHAO_RECOGNITION__")
    variables = {k: v for k, v in os.environ.items() if not k.startswith("CHAHAO_") or k.startswith(kept)}
    settings = folder / "chahao.toml"
    settings.write_text(
        f"database = {json.dumps(database, ensure_ascii=False)}\n"
        f'[sip]\nlisten = "{server}"\npbx = "{office}"\n'
        '[server]\nmonitor = ""\nlog_format = "json"\nlog_conversations = true\nstate_folder = "state"\n'
        "drain_seconds = 0\n",
        encoding="utf-8",
    )
    command = tied_to_us([*module_command("app"), "--config", str(settings), "serve"])
    events: SimpleQueue[Event] = SimpleQueue()
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=variables, text=True) as process:
        assert process.stderr is not None
        log = _events_in(process.stderr)
        try:
            ready = next((event for event in log if event["event"] == "ready"), None)
            if ready is None:
                raise AppError("the server did not start")
            print(f"It answers on {server}, with the {ready['model']} model.")
            reader = threading.Thread(target=_forward, args=(log, events), daemon=True)
            reader.start()
            yield events
        finally:
            process.terminate()
            process.wait()
        reader.join()


def _forward(log: Iterator[Event], events: SimpleQueue[Event]) -> None:
    for event in log:
        events.put(event)


def _events_in(log: Iterator[str]) -> Iterator[Event]:
    for line in log:
        if line.startswith("{"):
            yield json.loads(line)
        else:
            print(line, end="", file=sys.stderr)


class _Caller:
    def __init__(self, phone: Telephone, events: SimpleQueue[Event], settings: Settings) -> None:
        self._phone, self._events, self._settings = phone, events, settings
        self._speaker = load_speaker(settings)
        self._heard, self._said = bytearray(), bytearray()

    def ring(self, server: Address, errand: Errand, recording: Path) -> tuple[str, str | None]:
        """The outcome and the extension, as the caller came to know them."""
        self._heard.clear()
        self._said.clear()
        self._phone.dial(server)
        prompt, ending, deadline = "", None, time.monotonic() + _LONGEST_CALL
        while ending is None or self._phone.in_call:
            if time.monotonic() > deadline:
                raise AppError(f"the call did not end within {_LONGEST_CALL} s")
            self._heard += b"".join(self._phone.poll())
            match None if self._events.empty() else self._events.get():
                case {"event": "said", "text": prompt}:
                    print(f"  chahao: {prompt}", flush=True)
                case {"event": "heard", "kind": "speech", "heard": syllables}:
                    print(f"          (heard: {syllables})")
                case {"event": "awaiting", "answer": question}:
                    self._answer(errand, question, prompt)
                case {"event": "call_outcome"} as event:
                    ending = event
        self._phone.hang_up()
        self._save(recording)
        if self._phone.referred_to is not None:
            print(f"  → REFER to extension {self._phone.referred_to}")
            return ending["outcome"], self._phone.referred_to
        print(f"  → {ending['outcome']} {ending.get('extension', '')}")
        return ending["outcome"], ending.get("extension") if ending["outcome"] == "announced" else None

    def _answer(self, errand: Errand, question: str, prompt: str) -> None:
        if question == "request":
            self._say(errand.request)
        elif question in ("choice", "detail"):
            self._say(errand.department)
        elif question == "confirm":
            key = "1" if errand.name in prompt else "2"
            print(f"  caller: (presses {key})")
            self._phone.press(key)
        elif question != "objection":
            print("  caller: (hangs up)")
            self._phone.hang_up()

    def _say(self, text: str) -> None:
        print(f"  caller: {text}", flush=True)
        pcm = to_pcm(speak(self._speaker, text, self._settings))
        self._heard += b"".join(self._phone.poll())
        self._said += bytes(max(0, len(self._heard) - len(self._said))) + pcm
        self._phone.say(pcm)

    def _save(self, path: Path) -> None:
        length = max(len(self._said), len(self._heard))
        sides = [np.frombuffer(side.ljust(length, b"\0"), np.int16) for side in (self._said, self._heard)]
        with path.open("wb") as stream:
            soundfile.write(stream, np.stack(sides, axis=1), SAMPLE_RATE, format="WAV")
