"""The tables of a Markdown document."""

import re

from markdown_it import MarkdownIt

from data.lists.formats.grids import Cell, Grids
from data.lists.sheet import Sheet, check_cell_count, check_row_count

_MARKED_UP = re.compile(r"[*_`\[<\\&~]")


def read_markdown(text: str) -> list[Sheet]:
    """None if it has no table after all."""
    check_row_count(text.count("\n") - 2)
    check_cell_count(text.count("|") - text.count("\n"))
    # Most cells have no markup, and parsing each for it would take most of the time.
    blocks = MarkdownIt("commonmark").enable("table").disable(["inline", "text_join"])
    inline = MarkdownIt("commonmark").enable("strikethrough")
    grids, heading = Grids(), ""
    rows: list[list[Cell]] | None = None
    for token in blocks.parse(text):
        if token.type == "table_open":
            rows = []
        elif token.type == "inline" and rows is None:
            heading = _plain(token.content, inline)
        elif rows is not None and token.type == "tr_open":
            rows.append([])
        elif rows is not None and token.type == "inline":
            rows[-1].append(Cell(_plain(token.content, inline)))
        elif rows is not None and token.type == "table_close":
            grids.add_table(rows, heading)
            rows, heading = None, ""
    return grids.sheets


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
