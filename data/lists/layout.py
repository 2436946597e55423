"""Finding the entries in a sheet that was laid out for people to read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from data.errors import DataError
from data.lists.cells import unguard, visible
from data.lists.contacts import join_name
from data.lists.extensions import parse_extensions
from data.lists.headers import EXPORTED, Block, Headers, meaning
from data.lists.sheet import Sheet
from data.readings.folding import search_key
from data.short_names import is_department

_ROWS_ABOVE_HEADER = 60
_DITTO = frozenset({"〃", "同上", '"', "〞", "″"})
_TOTAL = re.compile(r"(合计|总计|小计|共计|共|total|sum)[:\d人笔位]*")
_REMARK = re.compile(r"[:：。※]|^[#*(（]|\d{2,4}[-/.年]\d|第.*[頁页]|^[-=_—]+$|.{25}")
# Below this share of empty department cells, they are likelier to be entries with no department than merged cells.
_LEAST_MERGED_SHARE = 0.25


@dataclass(slots=True)
class Table:
    """The rows of a sheet that hold entries, each with its index and its cells by column."""

    records: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    columns: set[str] = field(default_factory=set)
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


@dataclass(slots=True)
class _Part:
    """The rows under one header row."""

    blocks: list[Block]
    header: list[str]
    rows: list[tuple[int, list[str]]]
    heading: str = ""


def find_table(sheet: Sheet, headers: Headers, fill_down: bool | None) -> Table | None:
    """None if the sheet has no header row. `fill_down` says whether an empty department is the one above."""
    rows = _filled_rows(sheet)
    if parts := _parts(sheet, rows, headers):
        return _read_parts(sheet, parts, fill_down)
    if blocks := headers.blocks_by_place():
        return _read_parts(sheet, [_Part(blocks, [], rows)], fill_down)
    return None


def keyword_table(sheet: Sheet) -> Table | None:
    """A list with no header: a keyword a row, perhaps with a number beside it. None if it is anything else."""
    table = Table(columns={"name"})
    for index, row in _filled_rows(sheet):
        name, *others = filter(None, row)
        if name.startswith("#") or (not table.records and meaning(name) and not others):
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


def _filled_rows(sheet: Sheet) -> list[tuple[int, list[str]]]:
    rows = ([cell if cell.isalnum() or not cell else unguard(visible(cell)) for cell in row] for row in sheet.rows)
    return [(index, row) for index, row in enumerate(rows) if any(row)]


def _parts(sheet: Sheet, rows: list[tuple[int, list[str]]], headers: Headers) -> list[_Part]:
    parts: list[_Part] = []
    titles: list[list[str]] = []
    for index, row in rows:
        if not parts and len(titles) == _ROWS_ABOVE_HEADER:
            break
        if parts and not parts[-1].rows and _continues_header(parts[-1], row, headers):
            row = [below or above for below, above in zip(row, parts[-1].header, strict=False)]
        # Every entry with a number has a cell of digits, which spares most rows the search for headers.
        could_be_header = sheet.has_layout and not any(map(str.isdigit, row)) and headers.count(row) > 1
        try:
            blocks = headers.blocks(row) if could_be_header or not parts else []
        except DataError as error:
            raise DataError(f"{sheet.place(index)}: {error}") from None
        if blocks:
            if not parts and (missing := headers.missing_from(row)):
                raise DataError(f"{sheet.place(index)}: no column is headed {', '.join(missing)}; check --column")
            above = [cell for title in titles[-1:] for cell in title if cell] if not parts else []
            parts.append(_Part(blocks, row, [], above[0] if len(above) == 1 and is_department(above[0]) else ""))
        elif not parts:
            titles.append(row)
        elif row not in titles:
            parts[-1].rows.append((index, row))
    return [part for part in parts if part.rows] or parts[:1]


def _continues_header(part: _Part, row: list[str], headers: Headers) -> bool:
    """The lower half of a header in two rows, such as 分機 and 專線 under 電話."""
    names = [row[place] for block in part.blocks for place in block.get("name", []) if place < len(row)]
    return bool(names) and not any(names) and headers.count(row) > 0 and not any(map(str.isdigit, row))


def _read_parts(sheet: Sheet, parts: list[_Part], fill_down: bool | None) -> Table:
    table = Table()
    # Our own exports say exactly what they mean.
    literal = not sheet.has_layout or set(parts[0].header) >= set(EXPORTED)
    if not literal:
        _fill_departments(sheet, parts, fill_down, table)
    heading = sheet.name if is_department(sheet.name) else ""
    for part in parts:
        heading = part.heading or heading
        table.columns.update(*part.blocks)
        if sheet.delimited and part.header:
            table.problems += _overlong_rows(sheet, part)
        for block in part.blocks:
            others = {place for other in part.blocks if other is not block for at in other.values() for place in at}
            for index, row in part.rows:
                cells = _cells(row, block)
                if not literal and not cells.get("extension"):
                    filled = [cell for place, cell in enumerate(row) if cell and place not in others]
                    if len(filled) == 1 and len(block) > 1 and is_department(filled[0]) and "department" not in block:
                        heading = filled[0]
                        continue
                    if not cells.get("name") or (len(filled) == 1 and _REMARK.search(filled[0])):
                        if any(cells.values()) and filled != [cells.get("department")]:
                            table.notices.append(f"{sheet.place(index)}: skipped, as it is no entry: {_quote(filled)}")
                        continue
                if not literal and _is_total(row):
                    table.notices.append(f"{sheet.place(index)}: skipped, as it is a total: {_quote(row)}")
                    continue
                if heading and "department" not in block:
                    cells["department"] = heading
                if not cells.get("name") and not _name_by_post(cells, block, sheet.place(index), table):
                    continue
                table.records.append((index, cells))
    table.notices += _unused_columns(sheet, parts[0])
    return table


def _cells(row: list[str], block: Block) -> dict[str, str]:
    cells = {}
    width = len(row)
    for column, places in block.items():
        if len(places) == 1:
            cells[column] = row[places[0]] if places[0] < width else ""
        else:
            cells[column] = "\n".join([row[place] for place in places if place < width and row[place]])
    if len(units := block.get("department", ())) > 1:
        # Of 教務處 and 註冊組 the narrower is the department, and the wider is one more keyword.
        *wider, cells["department"] = [row[place] for place in units if place < width and row[place]] or [""]
        cells["related"] = "\n".join([*wider, cells.get("related", "")]).strip()
    if not cells.get("name") and ("surname" in cells or "given_name" in cells):
        cells["name"] = join_name(cells.get("surname", ""), cells.get("given_name", ""))
    return cells


def _name_by_post(cells: dict[str, str], block: Block, place: str, table: Table) -> bool:
    """A number with no name beside it is that of the post or the department."""
    cells["name"] = cells.pop("title", "") or cells.get("department", "")
    if not cells["name"]:
        if any(cells.values()):
            table.notices.append(f"{place}: skipped, as it has no name: {_quote(list(cells.values()))}")
        return False
    if "name" in block:
        table.notices.append(f"{place}: there is no name, so it is listed as {cells['name']}")
    return True


def _is_total(row: list[str]) -> bool:
    first = next(filter(None, row))
    return first[0] in "合總总小共TtSs" and _TOTAL.fullmatch(search_key(first)) is not None


def _fill_departments(sheet: Sheet, parts: list[_Part], fill_down: bool | None, table: Table) -> None:
    """A merged cell that was saved as CSV, or typed to look merged, has its text in the first row only."""
    rows = [(index, row) for part in parts if part.blocks == parts[0].blocks for index, row in part.rows]
    page_tops = {part.rows[0][0] for part in parts[1:] if part.rows}
    for block in parts[0].blocks:
        places = block.get("department", [])
        for _, row in rows:
            row += [""] * (max(places, default=0) + 1 - len(row))
        # From the narrowest unit up, while it can still be seen where a wider one starts.
        for depth, place in reversed(list(enumerate(places))):
            fill = fill_down
            if fill is None:
                fill = place not in sheet.merged_columns and _looks_merged(sheet, rows, place, page_tops, table)
            above, wider = "", [""] * depth
            for _, row in rows:
                if any(row[at] not in ("", before, *_DITTO) for at, before in zip(places, wider, strict=False)):
                    above, wider = "", [row[at] or before for at, before in zip(places, wider, strict=False)]
                if row[place] in _DITTO or (fill and not row[place] and sum(map(bool, row)) > 1):
                    row[place] = above
                above = row[place] or above


def _looks_merged(
    sheet: Sheet, rows: list[tuple[int, list[str]]], place: int, page_tops: set[int], table: Table
) -> bool:
    written = [row[place] for index, row in rows if row[place] and index not in page_tops]
    if not written or len(set(written)) < len(written):
        return False
    first = next(index for index, row in rows if row[place])
    empty = [index for index, row in rows if index > first and not row[place] and sum(map(bool, row)) > 1]
    if not empty:
        return False
    merged = len(empty) >= _LEAST_MERGED_SHARE * len(rows)
    taken = "taken from the row above, as merged cells are; if it should stay empty, use --no-fill-down"
    left = "left empty; if it is the one above, as in merged cells, use --fill-down"
    more = f" (and in {len(empty) - 1} more rows)" if len(empty) > 1 else ""
    table.notices.append(
        f"{sheet.place(empty[0])}: the department is empty here{more} and was {taken if merged else left}"
    )
    return merged


def _overlong_rows(sheet: Sheet, part: _Part) -> Iterator[str]:
    width = len(part.header)
    for index, row in part.rows:
        if len(row) > width and any(row[width:]) and not row[0].startswith("#"):
            yield (
                f"{sheet.place(index)}: it has more cells than the header's {width}; "
                "put quotation marks around a cell that holds the separator"
            )


def _unused_columns(sheet: Sheet, part: _Part) -> list[str]:
    used = {place for block in part.blocks for places in block.values() for place in places}
    unused = [header for place, header in enumerate(part.header) if header and place not in used]
    where = f"sheet {sheet.name}: " if sheet.name else ""
    return (
        [f"{where}columns not used: {_quote(unused)}; --column maps one, as in --column related=NAME"] if unused else []
    )


def _quote(cells: Sequence[str]) -> str:
    text = ", ".join(" ".join(cell.split()) for cell in cells if cell)
    return text if len(text) <= 80 else text[:77] + "..."
