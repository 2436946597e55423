"""The directory and the receptionist as the pages see them, kept until the database changes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from app.directories import open_call_log, open_database
from app.receptionist import Receptionist, load_script, load_speaker
from app.recognition import Listing, compile_listing
from app.settings import Settings
from app.settings.conversation import VoiceSettings
from app.settings.folders import console_folder
from data.checks import Finding, check_directory
from data.contents import Change, Contents, StoredEntry
from data.directory import Directory, Entry, Locale
from data.history import commit
from data.pronouncing import pronounce
from data.store import read_contents
from dialog.prompts.script import Script
from dialog.understanding.words import command_words


@dataclass
class Snapshot:
    """The directory at one revision. What is slow to work out is worked out when it is first asked for."""

    contents: Contents
    locale: Locale
    known: dict[int, tuple[StoredEntry, Entry]] = field(default_factory=dict)
    """Pronounced entries, some perhaps of an earlier revision."""

    @cached_property
    def stored(self) -> dict[int, StoredEntry]:
        return {entry.id: entry for entry in self.contents.current_entries()}

    @cached_property
    def directory(self) -> Directory:
        return Directory(tuple(self.pronounced(list(self.stored.values()))), self.contents.revision)

    @cached_property
    def findings(self) -> list[Finding]:
        return check_directory(self.contents, self.locale, command_words())

    @cached_property
    def listing(self) -> Listing:
        return compile_listing(self.directory)

    def pronounced(self, entries: list[StoredEntry]) -> list[Entry]:
        if new := [each for each in entries if each.id not in self.known or self.known[each.id][0].card != each.card]:
            spoken = pronounce(((e.id, e.card) for e in new), self.contents.current_departments(), self.locale).entries
            self.known.update((entry.id, (stored, entry)) for stored, entry in zip(new, spoken, strict=True))
        return [self.known[each.id][1] for each in entries]


class Office:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.folder = settings, console_folder(settings)
        self.database = open_database(settings)
        self.call_log = open_call_log(settings, self.database)
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.speaker = load_speaker(settings)
        self.built_in_speaker = load_speaker(settings.model_copy(update={"voice": VoiceSettings()}))
        self._version: object = None
        self._snapshot = Snapshot(Contents(), settings.locale)
        self._receptionist: tuple[Receptionist, Snapshot, Script] | None = None
        self._script: Script | None = None
        self._reading, self._changing, self._loading = threading.Lock(), threading.Lock(), threading.Lock()

    def snapshot(self) -> Snapshot:
        with self._reading:
            if (version := self.database.version()) != self._version:
                old, contents = self._snapshot, read_contents(self.database)
                known = dict(old.known) if contents.departments == old.contents.departments else {}
                self._version, self._snapshot = version, Snapshot(contents, self.settings.locale, known)
            return self._snapshot

    def change(self, plan: Callable[[Snapshot], Change]) -> Change:
        with self._changing:
            change = plan(self.snapshot())
            commit(self.database, change)
        return change

    def script(self) -> Script:
        self._script = self._script or load_script(self.settings)
        return self._script

    def prompts_changed(self) -> None:
        self._script = None

    def receptionist(self) -> Receptionist:
        """With the directory and the prompts as they are now."""
        with self._loading:
            snapshot, script = self.snapshot(), self.script()
            if self._receptionist is None:
                self._receptionist = Receptionist(self.settings, snapshot.directory), snapshot, script
            receptionist, its_snapshot, its_script = self._receptionist
            if its_snapshot is not snapshot:
                receptionist.use(snapshot.directory)
            if its_script is not script:
                receptionist.load_prompts()
            self._receptionist = receptionist, snapshot, script
            return receptionist
