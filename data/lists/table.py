"""Which rows of a sheet are entries, and which are headings, remarks and totals."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from data.errors import DataError
from data.lists.contacts import join_name
from data.lists.extensions import parse_extensions
from data.lists.filling import fill_departments
from data.lists.headers import ALWAYS_EXPORTED, Block, Headers, meaning
from data.lists.layout import Part, filled_rows, find_parts
from data.lists.sheet import Sheet
from data.readings.folding import search_key
from data.short_names import is_department
from data.units.paths import ARROW

_TOTAL = re.compile(r"(合计|总计|小计|共计|共|total|sum)[:\d人笔位]*")
_REMARK = re.compile(r"[:：。※]|^[#*(（]|\d{2,4}[-/.年]\d|第.*[頁页]|^[\W_]+$|.{25}")
_NO_NAMES = re.compile(r"序号|编号|项次|备注|传真|电话|专线|地点|信箱|no\.?|fax|e-?mail|notes?")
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

    def note(self, index: int, text: str) -> None:
        self.notices.append(f"{self.sheet.place(index)}: {text}")


def headed_table(sheet: Sheet, headers: Headers, fill_down: bool | None) -> Table | None:
    """None if the sheet has no header row. `fill_down` says whether an empty department is the one above."""
    parts = find_parts(sheet, headers)
    if not parts:
        return None
    table = Table(sheet, exported=set(parts[0].header) >= ALWAYS_EXPORTED)
    if fill_down or not parts[0].literal:
        table.notices += fill_departments(sheet, parts, fill_down)
    for index, row in parts[0].passed_over:
        table.note(index, f"skipped, as it is above the list: {_quote(row)}")
    heading = parts[0].heading or (sheet.name if is_department(sheet.name) else "")
    if heading and "department" not in parts[0].blocks[0]:
        table.notices.append(f"{heading} heads a list with no column of departments, so it is taken as the department")
    for part in parts:
        table.columns.update(*part.blocks)
        _check_widths(table, part)
        _check_names(table, part, headers)
        for block in part.blocks:
            heading = _read_block(table, part, block, part.heading or heading)
    _note_unused_columns(table, parts[0], headers)
    return table


def keyword_table(sheet: Sheet) -> Table | None:
    """A list with no header: a keyword a row, perhaps with a number beside it. None if it is anything else."""
    table = Table(sheet, columns={"name"})
    for index, row in filled_rows(sheet):
        name, *others = filter(None, row)
        if name.startswith("#") or (not table.records and not others and meaning(name) == ("name", 0)):
            continue
        if len(others) > 1 or (others and not _is_extension(others[0])):
            return None
        table.records.append((index, {"name": name, "extension": "".join(others)}))
        if others:
            table.columns.add("extension")
    return table


def _is_extension(cell: str) -> bool:
    try:
        return bool(parse_extensions(cell))
    except DataError:
        return False


def _read_block(table: Table, part: Part, block: Block, heading: str) -> str:
    """Where there is no column of departments, they are headings between the rows. The last one is returned."""
    elsewhere = {place for other in part.blocks if other is not block for at in other.values() for place in at}
    departments = {row[at] for at in block.get("department", ()) for _, row in part.rows if at < len(row)}
    for index, row in part.rows:
        cells = _cells(row, block)
        filled = [cell for place, cell in enumerate(row) if cell and place not in elsewhere]
        alone = filled[0] if len(filled) == 1 and len(block) > 1 and not part.literal else ""
        if not filled or (alone and alone in departments):
            continue
        if alone and "department" not in block and is_department(alone):
            heading = alone
            table.note(index, f"{alone} has no extension, so it is taken as the department of the rows below")
        elif _REMARK.search(alone) or (not part.literal and _is_total(filled[0])):
            table.note(index, f"skipped, as it is no entry: {_quote(filled)}")
        else:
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
    if not cells.get("name") and ("surname" in cells or "given_name" in cells):
        cells["name"] = join_name(cells.get("surname", ""), cells.get("given_name", ""))
    return cells


def _add_record(table: Table, index: int, cells: Cells, expects_name: bool, filled: list[str]) -> None:
    """A number with no name beside it is that of the post or the department."""
    if not cells.get("name") and cells.get("extension"):
        cells["name"] = cells.pop("title", "") or cells.get("department", "")
        if cells["name"] and expects_name:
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
    if unused := _quote(_unused_headers(part, headers)):
        where = f"sheet {table.sheet.name}: " if table.sheet.name else ""
        table.notices.append(f"{where}columns not used: {unused}; --column maps one, as in --column related=HEADER")


def _quote(cells: Iterable[str]) -> str:
    text = ", ".join(" ".join(cell.split()) for cell in cells if cell)
    return text if len(text) <= 80 else text[:77] + "..."
