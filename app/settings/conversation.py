"""The `[dialog]` and `[voice]` tables."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from app.settings.section import Section
from dialog.errors import DialogError
from dialog.hours import parse_days, parse_shift

_EXTENSION = r"^\+?[0-9*#]{1,32}$"


def _readable_by(parse: Callable[[str], object]) -> AfterValidator:
    def check(text: str) -> str:
        try:
            parse(text)
        except DialogError as error:
            raise ValueError(str(error)) from None
        return text

    return AfterValidator(check)


def _check_urgent(words: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    if not words:
        return words
    from dialog.understanding.grammar.loading import read_word  # It brings the dictionary, which is slow to load.

    extensions: dict[tuple[str, ...], str] = {}
    for extension, texts in words.items():
        for text in texts:
            try:
                readings = read_word(text).readings
            except DialogError as error:
                raise ValueError(str(error)) from None
            if min(map(len, readings)) < 2:
                raise ValueError(f"{text} is one syllable, and would be heard by chance in most calls")
            if any(extensions.setdefault(reading, extension) != extension for reading in readings):
                raise ValueError(f"{text} sounds like a word that is set for another extension")
    return words


_Extension = Annotated[str, Field(pattern=_EXTENSION)]
_Shift = Annotated[str, _readable_by(parse_shift)]
# TOML has dates of its own, so quotation marks are optional.
_Days = Annotated[
    str, BeforeValidator(lambda day: str(day) if isinstance(day, date) else day), _readable_by(parse_days)
]


class DialogSettings(Section):
    """How the receptionist behaves."""

    operator: str | None = Field(None, pattern=_EXTENSION)
    """The operator's extension. Unset, a caller who cannot be helped is told goodbye."""
    action: Literal["transfer", "announce"] = "transfer"
    """What a caller gets who only says a name: a transfer, or the number read out."""
    hours: tuple[_Shift, ...] = ()
    """Office hours, such as ["mon-fri 08:00-17:00", "sat 09:00-12:00"]. Empty, the office is always open."""
    holidays: tuple[_Days, ...] = ()
    """Closed days, such as ["2027-04-05", "2027-02-05..2027-02-10", "10-10"]; the last is every year."""
    workdays: tuple[_Days, ...] = ()
    """Make-up working days, which keep Monday's hours."""
    closed_operator: str | None = Field(None, pattern=_EXTENSION)
    """The extension that stands in for the operator while the office is closed, such as a guardhouse."""
    closed_action: Literal["transfer", "announce"] | None = None
    """Replaces `action` while the office is closed."""
    barge_in: bool = True
    """The caller's speech or a key stops the prompt. Off, speech during a prompt is ignored; keys still work."""
    echo_db: float = Field(-60.0, ge=-60, le=0)
    """Needs no setting, as echo is cancelled. An echo up to this loud is ignored even if it cannot be."""
    answer_seconds: float = Field(6.0, ge=1, le=60)
    """How long to wait for an answer."""
    objection_seconds: float = Field(1.2, ge=0.5, le=10)
    """How long a caller has to object after being told who is about to be rung."""
    prompts: dict[str, str] = Field(default_factory=dict)
    """Texts in place of the standard ones, such as {greeting = "成功大學您好。"}. `chahao prompts` lists them."""
    recordings: Path | None = None
    """A folder of recordings in place of prompts, named after them: greeting.wav. Unset, the console's own."""
    grammar: Path | None = None
    """A file of the site's own words and rules, which are added to the standard grammar."""
    urgent: Annotated[dict[_Extension, tuple[str, ...]], AfterValidator(_check_urgent)] = Field(default_factory=dict)
    """For an extension, words that reach it at once, such as {66701 = ["救命", "火災"]}. It is no emergency service."""


class VoiceSettings(Section):
    """How prompts are spoken."""

    speed: float = Field(1.0, ge=0.5, le=1.5)
    """The built-in voice's pace; above 1 is faster."""
    folder: Path | None = None
    """A folder written by `chahao train-voice`, in place of the packaged voice."""
    command: tuple[str, ...] = ()
    """Another engine: a program and its arguments. It reads text, and writes audio to {output} or standard output."""
    command_input: Literal["text", "pinyin"] = "text"
    """What that program is given: the characters, or our toned syllables."""
    command_seconds: float = Field(5.0, gt=0, le=60)
    """How long that program may take for a phrase, before the built-in voice speaks instead."""
