"""The tables of a Markdown document."""

import re

from markdown_it import MarkdownIt

from data.lists.formats.grids import Cell, Grids
from data.lists.sheet import Sheet, check_cell_count, check_row_count

_TABLE = re.compile(r"^(?P<header>.*+)\n(?=.*\|)[ |:]*-[ |:-]*$\n?(?P<body>(?:[^|\n]*+\|.*\n?)*)", re.MULTILINE)
_BAR = re.compile(r"(?<!\\)\|")
_LONGEST_HEADING = 200
_MARKED_UP = re.compile(r"[*_`\[<\\&~]")


def read_markdown(text: str) -> list[Sheet]:
    """None if it has no table after all."""
    check_row_count(text.count("\n") - 2)
    check_cell_count(text.count("|") - text.count("\n"))
    # The parser's own tables make three tokens of every cell, which would take most of the time.
    parser, grids = MarkdownIt("commonmark").enable("strikethrough"), Grids()
    for table in _TABLE.finditer(text):
        rows = [_cells(line) for line in (table["header"], *table["body"].splitlines())]
        above = text[max(table.start() - _LONGEST_HEADING, 0) : table.start()].rstrip().rpartition("\n")[2]
        heading = "" if "|" in above else _plain(above.strip("# "), parser)
        grids.add_table(([Cell(_plain(cell.strip(), parser)) for cell in row] for row in rows), heading)
    for sheet in grids.sheets:
        sheet.delimited = True
    return grids.sheets


def _cells(line: str) -> list[str]:
    return _BAR.split(line.strip().removeprefix("|").removesuffix("|"))


def _plain(source: str, parser: MarkdownIt) -> str:
    """What is struck out is no longer true."""
    if not _MARKED_UP.search(source):
        return source
    pieces, struck = [], 0
    for token in parser.parseInline(source)[0].children or ():
        struck += token.nesting if token.tag == "s" else 0
        if not struck and token.type in ("text", "code_inline"):
            pieces.append(token.content)
        elif token.type == "html_inline" and token.content.lower().startswith("<br"):
            pieces.append("\n")
    return "".join(pieces)
