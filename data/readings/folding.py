"""Keys under which different ways to write a text are equal.

Only keys are folded. Conversion damages names (范→範, 余→餘), so a name is always kept as entered.
"""

import re
import unicodedata
from functools import cache

import opencc

# Variants that neither NFKC nor OpenCC's Simplified forms bring together.
_VARIANTS = str.maketrans("峯啓凃堃喆恆羣衞﨑𠮷髙徳恵濵栁槗𣘺𤋮", "峰启涂坤哲恒群卫崎吉高德惠滨柳桥桥熙")
VARIATION_SELECTOR = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
"""It picks a shape for the character before it, as household registers do for 葛 and 邊, and has no sound."""


@cache
def _converter() -> opencc.OpenCC:
    return opencc.OpenCC("t2s")


@cache
def _simplify_character(character: str) -> str:
    if "\uf900" <= character <= "\ufaff" or "\U0002f800" <= character <= "\U0002fa1f":
        character = unicodedata.normalize("NFC", character)  # A second code for the same character.
    converted: str = _converter().convert(character) if "㐀" <= character <= "鿿" else character
    return converted[0].translate(_VARIANTS)


def simplify(text: str) -> str:
    """Simplified characters, one for one, so that positions are kept."""
    return "".join(map(_simplify_character, text))


def search_key(text: str) -> str:
    """Alike for either script, any width, case or spacing."""
    return simplify("".join(unicodedata.normalize("NFKC", VARIATION_SELECTOR.sub("", text)).casefold().split()))
