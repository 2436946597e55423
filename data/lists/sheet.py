"""What every file format is first turned into."""

from dataclasses import dataclass, field

from data.errors import DataError
from data.lists import limits


@dataclass(slots=True)
class Sheet:
    rows: list[list[str]]
    name: str = ""
    hidden: bool = False
    merged_columns: set[int] = field(default_factory=set)
    """Columns with cells merged downwards. Each row under such a cell already has its text."""
    delimited: bool = False
    """From text, where a stray separator shifts the cells after it."""
    row_noun: str = "row"
    has_layout: bool = True
    """Laid out for people, so that an empty cell may mean "as above"."""

    def place(self, index: int) -> str:
        """Where a row is, as its author would count. The header of a sheet of contacts is not the author's."""
        number = index + 1 if self.row_noun == "row" else index
        return f"sheet {self.name}, {self.row_noun} {number}" if self.name else f"{self.row_noun} {number}"


def check_row_count(count: int) -> None:
    if count > limits.ROWS:
        raise DataError(f"it has more than {limits.ROWS:,} rows, which is the limit")
