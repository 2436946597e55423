"""A locale's prompts, with an office's own texts and recordings in place of any of them."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path

from data.directory import Entry, Locale, Term
from data.readings import read_text
from data.readings.folding import simplify
from dialog.errors import DialogError
from dialog.party import Party
from dialog.prompts.pieces import DIGIT_GAP, JOIN, Piece, digits_phrase, number_pieces, text_pieces
from dialog.prompts.prompt import Prompt
from dialog.targets import term_keyword
from dialog.voice.phrase import Phrase

_SLOT = re.compile(r"\{([^{}]*)\}")
_TERM_SLOTS = ("unit", "office", "surname", "duty", "spelling")
_ORDINALS = " 一二三"
_AUDIO_SUFFIXES = (".wav", ".flac", ".mp3", ".ogg")
_AFTER_RECORDING = 0.2


def standard_texts(locale: Locale) -> dict[str, str]:
    return tomllib.loads((Path(__file__).parent / f"{locale}.toml").read_text(encoding="utf-8"))


class Script:
    def __init__(self, locale: Locale, texts: Mapping[str, str], recordings: Path | None = None) -> None:
        """In `recordings`, NAME.wav stands for a whole prompt and NAME-2.wav for its second stretch between slots."""
        self._locale = locale
        standard = standard_texts(locale)
        for name, text in texts.items():
            _check(name, text, standard)
        self.texts = standard | dict(texts)
        self.recordings = _find_recordings(recordings) if recordings else {}
        """By file name, less its suffix."""
        self._parts = {name: list(self._compile(name, text)) for name, text in self.texts.items()}
        known = {*self.texts, *"0123456789"} | {piece.recording.stem for piece in self.fixed() if piece.recording}
        if unknown := sorted(self.recordings.keys() - known):
            raise DialogError(f"{self.recordings[unknown[0]]} is not named after a prompt; `chahao prompts` lists them")

    def text(self, prompt: Prompt) -> str:
        slots = {"number": prompt.number, "key": _ORDINALS[prompt.key]}
        if prompt.term:
            text = simplify(prompt.term.text) if self._locale == "zh-CN" else prompt.term.text
            slots |= dict.fromkeys(_TERM_SLOTS, text)
        if prompt.party:
            entry = prompt.party.entry
            slots["name"] = entry.name.text + (entry.title.text if entry.title else "")
            slots["department"] = (
                "" if prompt.party.is_department or not entry.department else entry.department.name.text
            )
        return _SLOT.sub(lambda slot: slots[slot[1]], self.texts[prompt.name])

    def pieces(self, prompt: Prompt) -> list[Piece]:
        parts = self._parts[prompt.name]
        return [piece for part in parts for piece in ([part] if isinstance(part, Piece) else self._fill(part, prompt))]

    def name_pieces(self, party: Party) -> list[Piece]:
        return self._fill("name", Prompt("", party))

    def recordable(self, name: str) -> dict[str, str]:
        """The texts that recordings may stand for in a prompt, by their files' names."""
        parts = _SLOT.split(self.texts[name])
        if len(parts) == 1 or name in self.recordings:
            return {name: self.texts[name]}
        spoken = (part for part in parts[::2] if any(piece.phrase for piece in text_pieces(part, self._locale)))
        return {f"{name}-{number}": part for number, part in enumerate(spoken, 1)}

    def fixed(self) -> list[Piece]:
        """All that can be rendered before a call: the prompts without their slots, and any recorded digits."""
        parts = [part for parts in self._parts.values() for part in parts if isinstance(part, Piece)]
        return parts + self._fill("number", Prompt("", number="".join(d for d in "0123456789" if d in self.recordings)))

    def _compile(self, name: str, text: str) -> Iterator[Piece | str]:
        """Pieces, and the names of slots between them."""
        if name in self.recordings:
            yield Piece(None, _AFTER_RECORDING, self.recordings[name])
            return
        stretches = 0
        for index, part in enumerate(_SLOT.split(text)):
            if index % 2:
                yield part
                continue
            pieces = text_pieces(part, self._locale)
            if any(piece.phrase for piece in pieces):
                stretches += 1
                if recording := self.recordings.get(f"{name}-{stretches}"):
                    pieces = [Piece(None, pieces[-1].pause, recording)]
            yield from pieces

    def _fill(self, slot: str, prompt: Prompt) -> list[Piece]:
        if slot == "number" and self.recordings.keys().isdisjoint(prompt.number):
            return number_pieces(prompt.number, self._locale)
        if slot == "number":
            return [Piece(digits_phrase(d, self._locale), DIGIT_GAP, self.recordings.get(d)) for d in prompt.number]
        if slot == "key":
            return [Piece(_phrase(read_text(_ORDINALS[prompt.key])), JOIN, self.recordings.get(str(prompt.key)))]
        if slot in _TERM_SLOTS:
            return [Piece(_phrase(prompt.term), JOIN)] if prompt.term else []
        if prompt.party is None:
            return []
        entry = prompt.party.entry
        if slot == "name":
            return _name_pieces(entry)
        return (
            [Piece(_phrase(entry.department.name), JOIN)] if entry.department and not prompt.party.is_department else []
        )


def _name_pieces(entry: Entry) -> list[Piece]:
    """A name and its title are one phrase, since sandhi runs across them; an alias speaks for a name that cannot."""
    name = next((term for term in (entry.name, *entry.aliases) if term_keyword(term)), entry.name)
    terms = (Term(entry.name.text, name.readings), *filter(None, [entry.title]))
    if entry.recording:
        return [Piece(_phrase(terms[0]), JOIN, entry.recording), Piece(_phrase(*terms[1:]), JOIN)]
    return [Piece(_phrase(*terms), JOIN)]


def _phrase(*terms: Term) -> Phrase | None:
    syllables = tuple(syllable for term in terms for reading in term_keyword(term)[:1] for syllable in reading)
    return Phrase("".join(term.text for term in terms), syllables, final=False) if syllables else None


def _check(name: str, text: str, standard: Mapping[str, str]) -> None:
    if name not in standard:
        close = get_close_matches(name, standard, n=1)
        hint = f"did you mean {close[0]}?" if close else "`chahao prompts` lists them"
        raise DialogError(f"there is no prompt called {name}; {hint}")
    allowed = sorted(set(_SLOT.findall(standard[name])))
    if set("{}") & set(_SLOT.sub(lambda slot: "" if slot[1] in allowed else "{", text)):
        slots = ", ".join(f"{{{slot}}}" for slot in allowed) or "none"
        raise DialogError(f"the prompt {name} has a slot that cannot be filled; its slots are: {slots}")


def _find_recordings(folder: Path) -> dict[str, Path]:
    if not folder.is_dir():
        raise DialogError(f"{folder} is not a folder of recorded prompts")
    files = sorted(file for file in folder.iterdir() if not file.name.startswith("."))
    return {file.stem: file for file in files if file.suffix.lower() in _AUDIO_SUFFIXES}
