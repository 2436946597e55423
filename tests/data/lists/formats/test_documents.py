"""Tables in web pages, Markdown and Word, and records in JSON and XML."""

import io
import json
import zipfile

import pytest

from data.cards import Card
from data.errors import DataError
from data.lists import limits
from tests.data.lists.samples import CLEAN, HEADER, ROWS

RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
ENTITY = '<!DOCTYPE x [<!ENTITY e "王明">]>'


def html_table(rows):
    cells = (f"<td>{cell}" if not cell.startswith("<t") else cell for row in rows for cell in ["<tr>", *row])
    return f"<table>{''.join(cells)}</table>"


def markdown(rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in [rows[0], [":--"] * len(rows[0]), *rows[1:]])


def paragraph(text):
    return "<w:p>" + "".join(f"<w:r><w:t>{character}</w:t></w:r>" for character in text) + "</w:p>"


def word_table(rows):
    def cell(text):
        return f"<w:tc>{text if text.startswith('<') else paragraph(text)}</w:tc>"

    return "<w:tbl>" + "".join(f"<w:tr>{''.join(map(cell, row))}</w:tr>" for row in rows) + "</w:tbl>"


def archive(name, text):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as opened:
        opened.writestr(name, text)
    return content.getvalue()


def word(body, prolog=""):
    namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    document = f'<w:document xmlns:w="{namespace}"><w:body>{body}</w:body></w:document>'
    return archive("word/document.xml", f'<?xml version="1.0"?>{prolog}{document}')


def spreadsheet_xml(rows):
    def cell(text):
        return text if text.startswith("<") else f'<Cell><Data ss:Type="String">{text}</Data></Cell>'

    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="A"><Table>{body}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{namespace}" xmlns:ss="{namespace}">{sheet}</Workbook>'


def xml_records(rows):
    records = ("".join(f"<{h}>{cell}</{h}>" for h, cell in zip(rows[0], row, strict=True)) for row in rows[1:])
    return "<list>" + "".join(f"<person>{record}</person>" for record in records) + "</list>"


WRITERS = {
    "html": html_table,
    "markdown": markdown,
    "word": lambda rows: word(word_table(rows)),
    "spreadsheet": spreadsheet_xml,
    "xml": xml_records,
    "json": lambda rows: json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_plain_table(read, kind):
    found = read(WRITERS[kind]([HEADER, *ROWS]))
    assert (found.cards, found.notices) == (CLEAN, [])


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(("limit", "most"), [("ROWS", 2), ("CELLS", 8)])
def test_limits_hold(read, monkeypatch, kind, limit, most):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(DataError, match=f"more than {most} "):
        read(WRITERS[kind]([HEADER, *ROWS]))


@pytest.mark.parametrize("kind", ["html", "word", "spreadsheet", "xml", "json"])
def test_file_that_is_cut_short(read, kind):
    with pytest.raises(DataError, match=r"cut short|damaged"):
        read(WRITERS[kind]([HEADER, *ROWS])[:-30])


@pytest.mark.parametrize(
    "content",
    [
        ENTITY + xml_records([HEADER, ["&e;", "註冊組", "1"]]),
        (ENTITY + xml_records([HEADER, ["&e;", "註冊組", "1"]])).encode("utf-16"),
        ENTITY + '<book><Menu Name="註冊組"><Unit Name="&e;" Phone1="1"/></Menu></book>',
        word(word_table([HEADER]), ENTITY),
        archive("content.xml", ENTITY + "<x>&e;</x>"),
        archive("xl/sharedStrings.xml", (ENTITY + "<x>&e;</x>").encode("utf-16")),
    ],
    ids=["xml", "utf-16", "attribute", "word", "ods", "xlsx"],
)
def test_entities_are_never_expanded(read, content):
    with pytest.raises(DataError, match="XML entities"):
        read(content)


def test_spans_cannot_make_a_huge_table(read):
    with pytest.raises(DataError, match="10,000,000 cells"):
        read(html_table([HEADER, ['<td colspan="999999999">x']]))


def test_merged_cells(read):
    first, second = ROWS[:2]
    page = html_table([HEADER, [first[0], f'<td rowspan="2">{first[1]}', first[2]], second[::2]])
    top, rest = '<w:tcPr><w:vMerge w:val="restart"/></w:tcPr>', "<w:tcPr><w:vMerge/></w:tcPr>"
    document = word_table([HEADER, [first[0], top + paragraph(first[1]), first[2]], [second[0], rest, second[2]]])
    merged, third = '<Cell ss:MergeDown="1"><Data>{}</Data></Cell>', '<Cell ss:Index="3"><Data>{}</Data></Cell>'
    book = spreadsheet_xml(
        [HEADER, [first[0], merged.format(first[1]), first[2]], [second[0], third.format(second[2])]]
    )
    assert [read(content, fill_down=False).cards for content in (page, word(document), book)] == [CLEAN[:2]] * 3


def test_a_table_for_each_department(read):
    sections = [(rows[0][1], [HEADER[::2], *(row[::2] for row in rows)]) for rows in (ROWS[:2], ROWS[2:])]
    page = "".join(f"<h2>{name}</h2><div>{html_table(rows)}</div>" for name, rows in sections)
    text = "\n".join(f"## {name}\n\n{markdown(rows)}" for name, rows in sections)
    document = word("".join(paragraph(name) + word_table(rows) for name, rows in sections))
    assert [read(content).cards for content in (page, text, document)] == [CLEAN] * 3


def test_table_that_goes_on_over_the_page(read):
    assert read(word(word_table([HEADER, *ROWS[:2]]) + paragraph("") + word_table(ROWS[2:]))).cards == CLEAN


def test_web_page_laid_out_with_tables_in_big5(read):
    inner = html_table([HEADER, ["<td><b>王</b>\n明<script>x</script>", "註冊組&nbsp;", "<td>1<br>2"]])
    page = f'<html><meta charset="big5">{html_table([["首頁"]])}<table><tr><td>{inner}</td></tr></table>'
    assert read(page.encode("cp950")).cards == [Card("王明", "註冊組", ("1", "2"))]


def test_markdown_markup(read):
    rows = [["姓名", "分機"], ["**[王明](wang.html)**", "~~1~~ `2`<br>3"]]
    assert read(markdown(rows)).cards == [Card("王明", "", ("2", "3"))]


def test_word_with_tracked_changes_or_with_no_table(read):
    changed = "<w:p><w:del><w:r><w:delText>1</w:delText></w:r></w:del><w:ins><w:r><w:t>2</w:t></w:r></w:ins></w:p>"
    assert read(word(word_table([HEADER[::2], ["王明", changed]]))).cards == [Card("王明", "", ("2",))]
    assert read(word(paragraph("王明：2"))).cards == [Card("王明", "", ("2",))]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"count": 4, "tags": ["a"] * 9, "data": {"users": RECORDS}}),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps([HEADER, *ROWS]),
        json.dumps(dict(enumerate(RECORDS))),
        json.dumps([{"name": n, "department": {"name": d}, "phone": {"home": "9", "work": e}} for n, d, e in ROWS]),
    ],
    ids=["wrapped", "lines", "rows", "by id", "nested"],
)
def test_json_in_many_shapes(read, text):
    assert read(text).cards == CLEAN


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps({"@odata.nextLink": "more", "value": RECORDS}), "only the first page"),
        ("[" * 100_000, "nested too deeply"),
        ("<note>hello</note>", "no contacts"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), "save it as .docx"),
    ],
    ids=["paged", "deep", "xml", "pdf", "doc"],
)
def test_refusal_names_the_cause(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)
