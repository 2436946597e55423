"""Where in a sheet the entries are: under which header rows, and in which blocks of columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from data.errors import DataError
from data.lists.cells import unguard, visible
from data.lists.headers import ALWAYS_EXPORTED, Block, Headers, meaning
from data.lists.headings import headings_over
from data.lists.sheet import Sheet

_ROWS_ABOVE_HEADER = 60
_LONG_NUMBER = re.compile(r"\d{5}|\d{3}-\d{3}")
NumberedRow = tuple[int, list[str]]


@dataclass(slots=True)
class Part:
    """The rows under one header row."""

    blocks: list[Block]
    header: list[str]
    rows: list[NumberedRow]
    heading: str = ""
    """A department's name that stands above the header."""
    literal: bool = False
    """Written by a program, such as our own export, so that every row and every empty cell means what it says."""
    passed_over: Sequence[NumberedRow] = ()
    """Rows above it that are not read, although they might be entries."""
    headings: Sequence[str] = ()
    """What stands above each block, where they are side by side. `heading` is the first."""

    def put_under(self, row: list[str]) -> bool:
        """Takes its headings from the row above its header, if that has any."""
        self.headings = headings_over(self.blocks, row)
        self.heading = self.headings[0] if self.headings else self.heading
        return bool(self.headings)


def filled_rows(sheet: Sheet) -> list[NumberedRow]:
    rows = ([cell if cell.isalnum() or not cell else unguard(visible(cell)) for cell in row] for row in sheet.rows)
    return [(index, row) for index, row in enumerate(rows) if any(row) and not _is_rule(row)]


def find_parts(sheet: Sheet, headers: Headers) -> list[Part]:
    """None if the sheet has no header row, and its columns were not given by number either."""
    rows = filled_rows(sheet)
    for count, (index, row) in enumerate(rows[:_ROWS_ABOVE_HEADER]):
        if blocks := _blocks(sheet, index, row, headers):
            exported = set(row) >= ALWAYS_EXPORTED
            if not exported and (used := _without_empty_numbers(row, blocks, rows[count + 1 :])) != row:
                blocks = _blocks(sheet, index, used, headers) or blocks
            titles = [title for _, title in rows[:count]]
            first = Part(blocks, row, [], "", exported or not sheet.has_layout)
            first.put_under(titles[-1] if titles else [])
            parts = _divide(
                sheet,
                first,
                [item for item in rows[count + 1 :] if item[1] not in titles[: -1 if first.headings else None]],
                headers,
            )
            parts[0].passed_over = [item for item in rows[:count] if len(row) == 1 or _has_number(item[1])]
            if missing := headers.missing_from(parts[0].header):
                raise DataError(f"{sheet.place(index)}: no column is headed {', '.join(missing)}; check --column")
            return parts
    blocks = headers.blocks_by_place()
    return [_by_place(blocks, rows)] if blocks else []


def _by_place(blocks: list[Block], rows: list[NumberedRow]) -> Part:
    """Above the first number there may be a title, or headers that mean nothing to us."""
    places = blocks[0].get("extension", [])

    def lacks_number(item: NumberedRow) -> bool:
        return not any(character.isdigit() for at in places for cell in item[1][at : at + 1] for character in cell)

    above = list(takewhile(lacks_number, rows)) if places else []
    part = Part(blocks, [], rows[len(above) :], passed_over=above)
    if above and "department" not in blocks[0] and part.put_under(above[-1][1]):
        part.passed_over = above[:-1]
    return part


def _blocks(sheet: Sheet, index: int, row: list[str], headers: Headers) -> list[Block]:
    try:
        return headers.blocks(row)
    except DataError as error:
        raise DataError(f"{sheet.place(index)}: {error}") from None


def _is_rule(row: list[str]) -> bool:
    """The dashes under the header of a table in plain text."""
    return row[0].startswith(("--", "==")) and not "".join(row).strip("-=+: ")


def _has_number(row: list[str]) -> bool:
    return any(map(str.isdigit, row))


def _without_empty_numbers(header: list[str], blocks: list[Block], rows: list[NumberedRow]) -> list[str]:
    """An export has every column, so one of extensions that nobody fills must not hide the telephone numbers."""
    chosen = [place for block in blocks for place in block.get("extension", ())]
    others = [at for at, cell in enumerate(header) if at not in chosen and (meaning(cell) or ("",))[0] == "extension"]
    if not others or any(cell for _, row in rows for place in chosen for cell in row[place : place + 1]):
        return header
    return ["" if place in chosen else cell for place, cell in enumerate(header)]


def _after(last: Part, part: Part) -> Part:
    """The last row before a header may be the heading of what follows it."""
    if not last.rows:
        part.heading, part.headings = last.heading, last.headings if last.blocks == part.blocks else ()
    elif not part.literal and "department" not in part.blocks[0] and part.put_under(last.rows[-1][1]):
        last.rows.pop()
    return part


def _divide(sheet: Sheet, first: Part, rows: list[NumberedRow], headers: Headers) -> list[Part]:
    """A header may come again at the top of each page, or with other columns above another table."""
    parts = [first]
    for index, row in rows:
        last = parts[-1]
        if row == last.header:
            parts.append(_after(last, Part(last.blocks, row, [], literal=last.literal)))
        # Most entries have a number, which spares them the search for headers.
        elif (
            last.literal or _has_number(row) or _LONG_NUMBER.search(" ".join(row)) or not (known := headers.count(row))
        ):
            last.rows.append((index, row))
        elif not last.rows and (completed := _completed_header(last, row)):
            last.blocks, last.header = _blocks(sheet, index, completed, headers) or last.blocks, completed
        elif known > 1 and (blocks := _blocks(sheet, index, row, headers)):
            parts.append(_after(last, Part(blocks, row, [])))
        else:
            last.rows.append((index, row))
    return [part for part in parts if part.rows] or [first]


def _completed_header(part: Part, row: list[str]) -> list[str]:
    """A header may have a lower half, such as 分機 and 專線 under 電話. Under the name's header that is empty."""
    names = [row[place] for block in part.blocks for place in block.get("name", []) if place < len(row)]
    if not names or any(names):
        return []
    return [below or above for below, above in zip_longest(row, part.header, fillvalue="")]
