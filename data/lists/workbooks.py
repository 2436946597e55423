"""Excel and OpenDocument workbooks."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
import zlib

from data.errors import DataError
from data.lists import limits, workbook_process
from data.lists.sheet import Sheet, check_row_count

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PATIENCE_SECONDS = 300
_NATIVE_REFUSAL = re.compile(b"Cell limit exceeded|memory allocation")
_UNREADABLE = "it is damaged, protected by a password, or not a workbook; open it and save it again as .xlsx or .csv"


def is_workbook(content: bytes) -> bool:
    """By content, since many a system names its CSV export .xls."""
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes) -> list[Sheet]:
    if content.startswith(_ZIP):
        check_archive(content)
    grids = _read_apart(content)
    check_row_count(sum(len(grid["rows"]) - 1 for grid in grids))
    return [_unmerge(grid) for grid in grids]


def check_archive(content: bytes) -> None:
    """That it unpacks to no more than the limit, and that none of its XML declares entities."""
    from data.lists.formats.markup import refuse_entities

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(member.file_size for member in archive.infolist())
        for member in archive.infolist() if unpacked <= limits.UNPACKED_BYTES else ():
            with archive.open(member) as stream:
                refuse_entities(stream)
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, ValueError, EOFError, OSError):
        raise DataError(_UNREADABLE) from None
    if unpacked > limits.UNPACKED_BYTES:
        sizes = f"{unpacked // limits.MEGABYTE:,} MB, and the limit is {limits.UNPACKED_BYTES // limits.MEGABYTE} MB"
        raise DataError(f"it would unpack to {sizes}; copy the list alone into a new workbook")


def _read_apart(content: bytes) -> list[workbook_process.Grid]:
    command = [sys.executable, "-P", workbook_process.__file__, str(limits.CELLS), str(limits.FILE_BYTES)]
    # openpyxl imports numpy, whose threads would each reserve a part of the capped memory.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    try:
        reader = subprocess.run(command, input=content, capture_output=True, timeout=_PATIENCE_SECONDS, env=environment)
    except subprocess.TimeoutExpired:
        raise DataError(_UNREADABLE) from None
    if reader.returncode == workbook_process.TOO_LARGE or _NATIVE_REFUSAL.search(reader.stderr):
        raise DataError(
            f"it spans more than {limits.CELLS:,} cells or {limits.FILE_BYTES // limits.MEGABYTE} MB of text, "
            "which is the limit; copy the list alone into a new workbook"
        )
    if reader.returncode:
        raise DataError(_UNREADABLE)
    grids: list[workbook_process.Grid] = json.loads(reader.stdout)
    return grids


def _unmerge(grid: workbook_process.Grid) -> Sheet:
    sheet = Sheet(grid["rows"], grid["name"], grid["hidden"])
    for column, top, bottom in grid["merges"]:
        if top < min(bottom, len(sheet.rows)) and column < len(sheet.rows[top]):
            sheet.merged_columns.add(column)
            for row in filter(any, sheet.rows[top + 1 : bottom + 1]):
                row += [""] * (column + 1 - len(row))
                row[column] = sheet.rows[top][column]
    return sheet
