"""From cells as an office fills them to cells that each hold what their column is for.

Our own exports skip this, as does what is typed at the command line: both mean just what they say.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from data.errors import DataError
from data.lists import limits
from data.lists.cells import clean, unescape
from data.lists.extensions import parse_extensions
from data.lists.fields import parse_reading_of
from data.lists.flags import is_withheld
from data.lists.headings import without_trimmings
from data.lists.people import is_person, split_people, split_title
from data.lists.table import Cells, Table
from data.notices import Grave
from data.readings.spoken import chinese_half, said_aloud
from data.units.paths import ARROW, split_parents, split_path

_BREAKS = re.compile("[;；、,，|\r\n]")
_END_OF_TITLE = re.compile(r"[;；、,，。|/／:：(（\r\n]|\s\d")
_SEVERAL_NAMES = re.compile("[、,，;；/／\n]")


def tidy(table: Table, index: int, cells: Cells) -> Iterator[Cells]:
    """One row for each person, and each path to a department, that the cells name."""
    cells = {column: cell if cell.isalnum() else unescape(cell) for column, cell in cells.items() if cell}
    if not cells["name"]:
        raise DataError("the name is empty")
    if is_withheld(cells):
        cells["listing"] = "unlisted"
        table.withheld.append(cells["name"])
    _shorten(table, index, cells)
    _drop_what_cannot_be_read(table, index, cells)
    for person in _people(cells) if len(cells["name"]) > 3 else [cells]:
        yield from _departments(person, table.root)


def _shorten(table: Table, index: int, cells: Cells) -> None:
    title = cells.get("title", "")
    if len(title) > limits.TEXT_LENGTH:
        start = _END_OF_TITLE.split(title, 1)[0].strip()
        cells["title"] = start if len(start) <= limits.TEXT_LENGTH else ""
        fate = f"cut to {cells['title']}" if cells["title"] else "left out"
        table.note(
            index, f"the title of {cells['name'][:20]} is over {limits.TEXT_LENGTH} characters long, and is {fate}"
        )
    elif not title.isalpha() and title:
        cells["title"] = chinese_half(title)
    for column in ("aliases", "related", "department_aliases"):
        if len(cells.get(column, "")) > limits.TEXT_LENGTH:
            items = _BREAKS.split(cells[column])
            cells[column] = "\n".join(item for item in items if len(item) <= limits.TEXT_LENGTH)
            if max(map(len, items)) > limits.TEXT_LENGTH:
                table.note(index, f"an item of {column} is over {limits.TEXT_LENGTH} characters long, and is left out")


def _drop_what_cannot_be_read(table: Table, index: int, cells: Cells) -> None:
    """A phonetic field often holds a passport's spelling. Under our own header, it was meant to be a reading."""
    if "reading" in cells and "reading" not in table.own_headers:
        try:
            parse_reading_of(clean(cells["name"]), cells["reading"])
        except DataError:
            reading = cells.pop("reading")[:40]
            table.note(index, f"{reading!r} is not pinyin or zhuyin, so {cells['name'][:20]} is read by its characters")
    if "extension" in cells and table.sheet.of_accounts:
        usable = []
        for number in cells["extension"].split("\n"):
            try:
                parse_extensions(number)
                usable.append(number)
            except DataError as error:
                table.note(index, f"a number of {cells['name'][:20]} is left out: {error}", Grave)
        cells["extension"] = "\n".join(usable)


def _people(cells: Cells) -> list[Cells]:
    """Each with their own number if there is one for each, and with the title that was written beside the name."""
    cell = cells["name"]
    if len(cell) > limits.CELL_LENGTH:
        return [cells]
    whole = split_title(cell)
    numbers = parse_extensions(cells.get("extension", "")) if len(cell) > 4 and not whole[1] else ()
    pieces = [piece.strip() for piece in _SEVERAL_NAMES.split(cell) if piece.strip()]
    people = (
        [whole] if whole[1] else [split_title(name) for piece in pieces for name in split_people(piece, len(numbers))]
    )
    if len(people) > 1 and not all(is_person(said_aloud(clean(name))) for name, _ in people):
        return [cells]
    if len(people) > 1 and cells.keys() & {"aliases", "reading", "recording"}:
        raise DataError("it names several people but gives an alias, reading or recording; give each a row")
    if len(people) <= 1:
        people = [whole]
    titles = _each(cells.get("title", "").split("\n"), len(people)) or [cells.get("title", "")] * len(people)
    extensions = _each(numbers, len(people)) or [cells.get("extension", "")] * len(people)
    return [
        cells | {"name": name, "title": title or own_title, "extension": extension}
        for (name, own_title), title, extension in zip(people, titles, extensions, strict=True)
    ]


def _each(items: Sequence[str], people: int) -> Sequence[str]:
    return items if len(items) == people > 1 else ()


def _departments(cells: Cells, root: str) -> Iterator[Cells]:
    """The units above become the department's parent, and related keywords too."""
    for unit, parent, wider in _placed(cells.get("department", ""), cells.get("department_parent", ""), root):
        above = {"department_parent": parent, "related": f"{wider}\n{cells.get('related', '')}"} if parent else {}
        yield cells | {"department": unit} | above


@lru_cache(maxsize=1 << 12)
def _placed(cell: str, parents: str, root: str) -> list[tuple[str, str, str]]:
    """Each department, the paths of its parents, and the names of all the units above it."""
    if len(cell) > limits.CELL_LENGTH:
        return [(cell, "", "")]
    pieces = [chinese_half(without_trimmings(piece.strip())) for piece in re.split("[;；|]", cell) if piece.strip()]
    paths = [split_path(f"/{piece}" if root and piece.startswith(f"{root}/") else piece) for piece in pieces]
    if all(len(path) == 1 for path in paths):
        paths = [(";".join(unit for (unit,) in paths),)]
    placed = []
    for path in paths:
        *wider, unit = map(chinese_half, path)
        lines = [[*map(chinese_half, top), *wider] for top in split_parents(parents) or [()]]
        names = "\n".join(step for line in lines for step in line if step != unit)
        placed.append((unit, ";".join(ARROW.join(line) for line in lines if line), names))
    return placed
