import io
import zipfile
from datetime import date

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from data.errors import DataError
from data.lists import limits
from tests.data.lists.samples import CLEAN, HEADER, ROWS, as_lines

# In these sheets a float is a number, an int is one shown in four digits, and None is merged with the cell above.


def spans(rows):
    for top, row in enumerate(rows):
        for column, value in enumerate(row):
            if value is not None:
                merged = top + 1 < len(rows) and rows[top + 1][column : column + 1] == [None]
                yield top, top + merged, column, value


def xlsx(sheets, hidden=()):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        formats = {int: book.add_format({"num_format": "0000"}), date: book.add_format({"num_format": "m-d"})}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for top, bottom, column, value in spans(rows):
                if bottom > top:
                    sheet.merge_range(top, column, bottom, column, value)
                else:
                    sheet.write(top, column, value, formats.get(type(value)))
            if name in hidden:
                sheet.hide()
    return stream.getvalue()


def xls(sheets):
    book, stream = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for top, bottom, column, value in spans(rows):
            style = xlwt.easyxf(num_format_str={int: "0000", date: "m-d"}.get(type(value), "General"))
            sheet.write_merge(top, bottom, column, column, value, style)
    book.save(stream)
    return stream.getvalue()


def ods_cell(value, rows):
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    number = {} if isinstance(value, str) else {"valuetype": "float", "value": value}
    cell = table.TableCell(numberrowsspanned=rows, **number)
    cell.addElement(text.P(text={int: "{:04}", float: "{:,.2f}", str: "{}"}[type(value)].format(value)))
    return cell


def ods(sheets, repeats=1):
    book, stream = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        cells = {(top, column): ods_cell(value, bottom - top + 1) for top, bottom, column, value in spans(rows)}
        for top, row in enumerate(rows):
            element = table.TableRow(numberrowsrepeated=repeats)
            for column in range(len(row)):
                element.addElement(cells.get((top, column), table.CoveredTableCell()))
            element.addElement(table.TableCell(numbercolumnsrepeated=16000))
            sheet.addElement(element)
        sheet.addElement(table.TableRow(numberrowsrepeated=1_000_000))
        book.spreadsheet.addElement(sheet)
    book.write(stream)
    return stream.getvalue()


each_format = pytest.mark.parametrize("workbook", [xlsx, xls, ods])


@each_format
def test_title_merged_cells_floats_and_formatted_zeros(read, workbook):
    rows = [
        ["電話簿"],
        [],
        HEADER,
        ["王　明", "資訊工程學系", 62501.0],
        ["許功蓋", None, "#62502"],
        ["陳怡君", "註冊組", 123],
        ["會議室", None, 50120.0],
        ["總機", "", 9.0],
    ]
    found = read(workbook({"Sheet1": rows}))
    assert found.cards[:4] == CLEAN
    assert found.cards[4].department == ""
    assert found.notices == []


@each_format
def test_several_sheets(read, workbook):
    content = workbook(
        {"說明": [["請勿外流"]], "甲": [HEADER, *ROWS[:2]], "乙": [row[::-1] for row in [HEADER, *ROWS[2:]]]}
    )
    found = read(content)
    assert found.cards == CLEAN
    assert found.notices == ["sheet 說明: skipped, as it has no header row"]
    assert read(content, sheets=["乙"]).cards == CLEAN[2:]


@each_format
def test_extension_that_became_a_date(read, workbook):
    with pytest.raises(DataError, match=r"sheet 甲, row 2: .* turned into a date"):
        read(workbook({"甲": [HEADER, ["王明", "註冊組", date(2024, 3, 12)]]}))


@each_format
def test_workbook_that_is_cut_short(read, workbook):
    with pytest.raises(DataError, match="damaged"):
        read(workbook({"甲": [HEADER, *ROWS]})[:700])


def test_a_sheet_for_each_department(read):
    sheets = {rows[0][1]: [["姓名", "分機"], *(row[::2] for row in rows)] for rows in (ROWS[:2], ROWS[2:])}
    assert read(xlsx(sheets)).cards == CLEAN


def test_hidden_sheet_is_skipped_and_said_to_be(read):
    found = read(xlsx({"今年": [HEADER, ROWS[0]], "去年": [HEADER, ROWS[1]]}, hidden=["去年"]))
    assert found.cards == CLEAN[:1]
    assert "去年: skipped, as it is hidden" in found.notices[0]


def test_unknown_sheet(read):
    with pytest.raises(DataError, match="no sheet called 丙; its sheets are 甲"):
        read(xlsx({"甲": [HEADER, *ROWS]}), sheets=["丙"])


def test_zip_that_is_no_workbook(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("list.csv", as_lines([HEADER, *ROWS]))
    with pytest.raises(DataError, match="not a workbook"):
        read(stream.getvalue())


def test_compressed_bomb(read):
    stream = io.BytesIO(xlsx({"甲": [HEADER, *ROWS]}))
    archive = zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet2.xml", "w") as member:
        for _ in range(limits.UNPACKED_BYTES // limits.MEGABYTE + 1):
            member.write(bytes(limits.MEGABYTE))
    with pytest.raises(DataError, match="would unpack to 401 MB"):
        read(stream.getvalue())


@pytest.mark.parametrize("corner", ["XFD1048576", "ZZ15000"])
def test_tiny_workbook_that_spans_a_vast_sheet(read, corner):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write(corner, "x")
    with pytest.raises(DataError, match="more than 10,000,000 cells"):
        read(stream.getvalue())


def test_tiny_workbook_that_repeats_a_row_without_end(read):
    with pytest.raises(DataError, match="more than 10,000,000 cells"):
        read(ods({"甲": [HEADER]}, repeats=10**9))
