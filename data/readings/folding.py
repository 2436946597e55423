"""Keys under which different ways to write a text are equal.

Only keys are folded. Conversion damages names (范→範, 余→餘), so a name is always kept as entered.
"""

import unicodedata
from functools import cache

import opencc

# Variants that neither NFKC nor OpenCC's Simplified forms bring together.
_VARIANTS = str.maketrans("峯啓凃堃喆恆羣衞", "峰启涂坤哲恒群卫")


@cache
def _converter() -> opencc.OpenCC:
    return opencc.OpenCC("t2s")


@cache
def _simplify_character(character: str) -> str:
    converted: str = _converter().convert(character) if "㐀" <= character <= "鿿" else character
    return converted[0].translate(_VARIANTS)


def simplify(text: str) -> str:
    """Simplified characters, one for one, so that positions are kept."""
    return "".join(map(_simplify_character, text))


def search_key(text: str) -> str:
    """Alike for either script, any width, case or spacing."""
    return simplify("".join(unicodedata.normalize("NFKC", text).casefold().split()))
