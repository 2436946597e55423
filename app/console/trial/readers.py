"""Each colleague's requests and results, in a folder of their own. A voice is written only with their consent."""

import shutil
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from pydantic import TypeAdapter

from app.console.trial.judging import Result
from app.console.trial.wordings import Wording
from app.recordings import Spoken, request_for
from app.server.spool import write_whole
from data.directory import Entry

_FILE = "reader.json"
_UNKNOWN_TO_THE_SPOTTER = ("address", "digits")
"""Only a call understands these, so `chahao evaluate` would count them as errors."""


@dataclass
class Reader:
    id: str
    began: datetime
    keeps_voice: bool
    wordings: list[Wording]
    results: list[Result] = field(default_factory=list)
    place: int = 0

    @property
    def next(self) -> Wording | None:
        return self.wordings[self.place] if self.place < len(self.wordings) else None


_READER = TypeAdapter(Reader)


class Readers:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def all(self) -> list[Reader]:
        found = (self.find(file.parent.name) for file in self._folder.glob(f"*/{_FILE}"))
        return sorted(filter(None, found), key=lambda reader: reader.began)

    def find(self, id: str) -> Reader | None:
        try:
            return _READER.validate_json((self._folder / id / _FILE).read_bytes())
        except FileNotFoundError:
            return None

    def begin(self, wordings: list[Wording], keeps_voice: bool) -> Reader:
        reader = Reader(str(uuid.uuid4()), datetime.now(UTC), keeps_voice, wordings)
        (self._folder / reader.id).mkdir(mode=0o700, parents=True)
        self._save(reader)
        return reader

    def add(self, reader: Reader, result: Result, pcm: bytes) -> None:
        if reader.keeps_voice:
            self._speech(reader, len(reader.results)).write_bytes(pcm)
        reader.results.append(result)
        self.skip(reader)

    def skip(self, reader: Reader) -> None:
        reader.place += 1
        self._save(reader)

    def take_back(self, reader: Reader) -> None:
        """The last request that was read is asked for again."""
        if reader.results:
            reader.place = reader.wordings.index(reader.results.pop().wording)
            self._speech(reader, len(reader.results)).unlink(missing_ok=True)
            self._save(reader)

    def forget(self, reader: Reader) -> None:
        shutil.rmtree(self._folder / reader.id)

    def kept_speech(self, entries: Mapping[int, Entry]) -> list[list[Spoken]]:
        """Each consenting reader's, of the requests that still have their answer in the directory."""
        kept = ([*self._spoken(reader, entries)] for reader in self.all() if reader.keeps_voice)
        return [spoken for spoken in kept if spoken]

    def _spoken(self, reader: Reader, entries: Mapping[int, Entry]) -> list[Spoken]:
        spoken = []
        for number, result in enumerate(reader.results):
            kind, entry = result.wording.kind, entries.get(result.wording.entry or 0)
            pcm = self._speech(reader, number).read_bytes()
            if kind == "absent":
                spoken.append(Spoken(None, pcm, None))
            elif entry and entry.extensions and entry.name.readings and kind not in _UNKNOWN_TO_THE_SPOTTER:
                bare = request_for(entry, pcm, result.heard).bare_name or entry.name.readings[0]
                spoken.append(Spoken(entry, pcm, bare if kind == "name" else None))
        return spoken

    def _speech(self, reader: Reader, number: int) -> Path:
        return self._folder / reader.id / f"{number}.pcm"

    def _save(self, reader: Reader) -> None:
        write_whole(self._folder / reader.id / _FILE, _READER.dump_json(reader))
