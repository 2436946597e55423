"""The console's three languages. Each text is written in Traditional Chinese and in English, side by side."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import opencc
from pypinyin.contrib.tone_convert import to_tone
from pypinyin.style.bopomofo import BopomofoConverter

from data.directory import Reading

LANGUAGES = {"zh-TW": "繁體中文", "zh-CN": "简体中文", "en": "English"}
_COMMAND_LINE_ADVICE = re.compile(r"[;.] (?:[^;]*?)(?:`?chahao [a-z]|--[a-z])[^\n]*")


@dataclass(frozen=True)
class Language:
    code: str

    def __call__(self, chinese: str, english: str, **values: object) -> str:
        """`values` fill the {slots} after any conversion, so that a name keeps its characters."""
        text = english if self.code == "en" else _simplified(chinese) if self.code == "zh-CN" else chinese
        return text.format(**values) if values else text

    def message(self, english: str) -> str:
        """An error or a warning that was written for the command line. One that is not known stays in English."""
        return "\n".join(map(self._line, _COMMAND_LINE_ADVICE.sub("", english).split("\n")))

    def reading(self, reading: Reading) -> str:
        """As it is taught where this language is used."""
        if self.code == "zh-TW":
            return " ".join(BopomofoConverter().to_bopomofo(to_tone(syllable.rstrip("5"))) for syllable in reading)
        return " ".join(to_tone(syllable.rstrip("5")) for syllable in reading)

    def _line(self, line: str) -> str:
        for pattern, chinese in _messages() if self.code != "en" else ():
            if found := pattern.fullmatch(line.strip()):
                parts = [self._line(part) if slot[0].isupper() else part for slot, part in found.groupdict().items()]
                return self(chinese, "").format(**dict(zip(found.groupdict(), parts, strict=True)))
        return line.strip()


@cache
def _converter() -> opencc.OpenCC:
    """It also changes Taiwan's words, such as 匯入, for the mainland's."""
    return opencc.OpenCC("tw2sp")


@lru_cache(maxsize=2048)
def _simplified(text: str) -> str:
    return str(_converter().convert(text))


@cache
def _messages() -> list[tuple[re.Pattern[str], str]]:
    table = tomllib.loads(Path(__file__).with_name("messages.toml").read_text(encoding="utf-8"))
    slot = re.compile(r"\\\{(\w+)\\\}")
    return [(re.compile(slot.sub(r"(?P<\1>.*?)", re.escape(english))), chinese) for english, chinese in table.items()]
