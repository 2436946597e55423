"""Which rows of a sheet are entries, and which are headings, remarks and totals."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from data.errors import DataError
from data.lists.extensions import is_extension
from data.lists.filling import fill_departments
from data.lists.headers import ALWAYS_EXPORTED, COLUMNS, NAME_PARTS, Block, Headers, meaning
from data.lists.headings import below, heading_of, heading_with_number, own_columns
from data.lists.layout import Part, filled_rows, find_parts
from data.lists.people import full_name, is_fax, is_vacancy
from data.lists.sheet import Sheet
from data.notices import Slight
from data.readings.folding import search_key
from data.short_names import is_department
from data.units.paths import ARROW, common_root

_TOTAL = re.compile(r"(合计|总计|小计|共计|共|total|sum)[:\d人笔位]*")
_REMARK = re.compile(r"[:：。※]|^[#*(（]|\d{2,4}[-/.年]\d|第.*[頁页]|^[\W_]+$|.{25}")
_NO_NAMES = re.compile(r"序号|编号|项次|备注|传真|电话|专线|地点|信箱|no\.?|fax|e-?mail|notes?")
_SAMPLED_ROWS = 50
Cells = dict[str, str]
"""By our name for the column."""


@dataclass(slots=True)
class Table:
    sheet: Sheet
    records: list[tuple[int, Cells]] = field(default_factory=list)
    """Each with the index of its row."""
    columns: set[str] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    exported: bool = False
    """Our own export, whose cells need no tidying."""
    own_headers: set[str] = field(default_factory=set)
    """The columns that are headed by our own names for them, and so were meant for us."""
    unused: dict[str, list[str]] = field(default_factory=dict)
    """The first cells of each column that is not read, by its header."""

    nameless: int = 0
    """How many of its records have an empty name, and are called after a title or a department."""
    root: str = ""
    """What all the paths in its column of departments start with."""
    withheld: list[str] = field(default_factory=list)
    """The names that the list marks as disabled, hidden or confidential."""

    def note(self, index: int, text: str, gravity: type[str] = str) -> None:
        self.notices.append(gravity(f"{self.sheet.place(index)}: {text}"))


def headed_table(sheet: Sheet, headers: Headers, fill_down: bool | None) -> Table | None:
    """None if the sheet has no header row. `fill_down` says whether an empty department is the one above."""
    parts = find_parts(sheet, headers)
    if not parts:
        return None
    table = Table(sheet, exported=set(parts[0].header) >= ALWAYS_EXPORTED)
    table.own_headers = set(COLUMNS).intersection(parts[0].header) if sheet.has_layout else set()
    if fill_down or not parts[0].literal:
        table.notices += fill_departments(sheet, parts, fill_down)
    for index, row in parts[0].passed_over:
        table.note(index, f"skipped, as it is above the list: {_quote(row)}")
    heading = sheet.name if is_department(sheet.name) else heading_of([sheet.heading])
    for name in filter(None, parts[0].headings or [heading]) if "department" not in parts[0].blocks[0] else ():
        table.notices.append(f"{name} heads a list with no column of departments, so it is taken as the department")
    for part in parts:
        table.columns.update(*part.blocks)
        _check_widths(table, part)
        _check_names(table, part, headers)
        heading = _read_part(table, part, heading)
    _note_unused_columns(table, parts[0], headers)
    table.root = common_root(cells.get("department", "") for _, cells in table.records)
    return table


def keyword_table(sheet: Sheet) -> Table | None:
    """A list with no header: a keyword a row, perhaps with a number beside it. None if it is anything else."""
    table = Table(sheet, columns={"name"})
    for index, row in filled_rows(sheet):
        name, *others = filter(None, row)
        if name.startswith("#") or (not table.records and not others and meaning(name) == ("name", 0)):
            continue
        if len(others) > 1 or (others and not is_extension(others[0])):
            return None
        table.records.append((index, {"name": name, "extension": "".join(others)}))
        if others:
            table.columns.add("extension")
    return table


def _read_part(table: Table, part: Part, heading: str) -> str:
    """Where there is no column of departments, they are headings between the rows. The last one is returned."""
    owns = own_columns(part.blocks)
    places = [{place for at in own.values() for place in at} for own in owns]
    across = _headings_across(part, places)
    start = heading
    for number, block in enumerate(part.blocks):
        given = part.headings[number] if part.headings else ""
        heading = below(start, given) if given else start if across else heading
        start = heading if number == 0 else start
        elsewhere = set().union(*places) - places[number]
        rows = [
            (
                index,
                row,
                [cell for place, cell in enumerate(row) if cell and (place not in elsewhere or index in across)],
            )
            for index, row in part.rows
            if len(places) == 1 or index in across or _fills(row, places[number]) or not _fills(row, elsewhere)
        ]
        heading = _read_block(table, part, block, rows, heading)
    return heading


def _fills(row: list[str], places: Iterable[int]) -> bool:
    return any(row[place] for place in places if place < len(row))


def _headings_across(part: Part, places: list[set[int]]) -> set[int]:
    """The rows of headings, if each has a whole row to itself. Otherwise the blocks run on like a newspaper's."""
    if len(places) == 1:
        return set()
    rows = [
        (index, row)
        for index, row in part.rows
        if any(heading_of([row[p] for p in at if row[p:] and row[p]]) for at in places)
    ]
    whole = all(heading_of([cell for cell in row if cell]) and _fills(row, places[0]) for _, row in rows)
    return {index for index, _ in rows} if whole else set()


def _read_block(
    table: Table, part: Part, block: Block, rows: list[tuple[int, list[str], list[str]]], heading: str
) -> str:
    """Each of `rows` comes with its index and its filled cells."""
    departments = {row[at] for at in block.get("department", ()) for _, row in part.rows if at < len(row)}
    has_headings = "department" not in block and len(block) > 1 and not part.literal
    for index, row, filled in rows:
        cells = _cells(row, block)
        alone = filled[0] if len(filled) == 1 and len(block) > 1 and not part.literal else ""
        if not filled or (alone and alone in departments):
            continue
        if has_headings and (found := heading_of(filled)):
            heading = below(heading, found)
            table.note(index, f"{found} has no extension, so it is taken as the department of the rows below", Slight)
        elif _REMARK.search(alone) or (not part.literal and _is_total(filled[0])):
            table.note(index, f"skipped, as it is no entry: {_quote(filled)}")
        else:
            name = cells.get("name", "")
            if (
                has_headings
                and len(filled) == 2
                and len(name) > 2
                and (found := heading_with_number(name, bool(heading)))
            ):
                heading, cells["name"] = below(heading, found), found
                table.note(index, f"{found} is taken as the department of the rows below, too")
            if heading and "department" not in block:
                cells["department"] = heading
            _add_record(table, index, cells, "name" in block, filled)
    return heading


def _cells(row: list[str], block: Block) -> Cells:
    cells = {}
    width = len(row)
    for column, places in block.items():
        if len(places) == 1:
            cells[column] = row[places[0]] if places[0] < width else ""
        else:
            cells[column] = "\n".join([row[place] for place in places if place < width and row[place]])
    if len(units := block.get("department", ())) > 1:
        # Of 教務處 and 註冊組 the narrower is the department, and the wider is its parent.
        *wider, cells["department"] = [row[place] for place in units if place < width and row[place]] or [""]
        cells["department_parent"] = ARROW.join(filter(None, [cells.get("department_parent"), *wider]))
    if "surname" in cells or "given_name" in cells:
        cells["name"] = full_name(*(cells.get(column, "") for column in ("name", *NAME_PARTS)))
    return cells


def _add_record(table: Table, index: int, cells: Cells, expects_name: bool, filled: list[str]) -> None:
    """A number with no name beside it is that of the post or the department."""
    name = cells.get("name", "")
    if not table.exported:
        if is_fax(name or cells.get("title", "")):
            table.note(index, f"skipped, as it is a fax: {_quote(filled)}", Slight)
            return
        if is_vacancy(name):
            # With no title it would be taken for the department's own line.
            cells |= {"name": ""} if cells.get("title") else {"name": "", "extension": ""}
    if not cells.get("name") and cells.get("extension"):
        cells["name"] = cells.pop("title", "") or cells.get("department", "")
        if cells["name"] and expects_name:
            table.nameless += 1
            table.note(index, f"there is no name, so it is listed as {cells['name']}")
    if cells.get("name") or (table.exported and cells.get("department")):
        table.records.append((index, cells))
    else:
        table.note(index, f"skipped, as it has no name: {_quote(filled)}")


def _is_total(cell: str) -> bool:
    return cell[0] in "合總总小共TtSs" and _TOTAL.fullmatch(search_key(cell)) is not None


def _check_widths(table: Table, part: Part) -> None:
    if not table.sheet.delimited or not (width := len(part.header)):
        return
    table.problems += [
        f"{table.sheet.place(index)}: it has more cells than the header's {width}; "
        "put quotation marks around a cell that holds the separator"
        for index, row in part.rows
        if len(row) > width and any(row[width:]) and not row[0].startswith("#")
    ]


def _check_names(table: Table, part: Part, headers: Headers) -> None:
    """Departments and numbers alone are a list of offices, unless the names are under a header that is unknown."""
    if {"name", "surname"} & part.blocks[0].keys():
        return
    if unknown := [h for h in _unused_headers(part, headers) if not _NO_NAMES.fullmatch(search_key(h))]:
        raise DataError(
            f"no column is headed 姓名 or name; if {unknown[0]} holds the names, use --column name={unknown[0]}, "
            f"and if this is a list of departments, --column ignore={unknown[0]}"
        )
    table.notices.append("there is no column of names, so each entry is named after its title or department")


def _unused_headers(part: Part, headers: Headers) -> list[str]:
    used = {place for block in part.blocks for places in block.values() for place in places}
    return [
        text
        for place, text in enumerate(part.header)
        if text and place not in used and not headers.ignores(place, text)
    ]


def _note_unused_columns(table: Table, part: Part, headers: Headers) -> None:
    for header in _unused_headers(part, headers):
        place = part.header.index(header)
        table.unused[header] = [row[place] for _, row in part.rows[:_SAMPLED_ROWS] if place < len(row) and row[place]]
    if unused := _quote(table.unused):
        where = f"{table.sheet}: " if table.sheet.name else ""
        cure = "--column maps one, as in --column related=HEADER"
        table.notices.append(Slight(f"{where}columns not used: {unused}; {cure}"))


def _quote(cells: Iterable[str]) -> str:
    text = ", ".join(" ".join(cell.split()) for cell in cells if cell)
    return text if len(text) <= 80 else text[:77] + "..."
