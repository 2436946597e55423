"""What every file format is first turned into."""

from collections.abc import Sequence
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
    noun: str = "sheet"
    heading: str = ""
    """What a document has just above the table, which may be its department."""
    labels: Sequence[str] = ()
    """What each row is known by, where the user has no file in which to count them."""
    of_accounts: bool = False
    """From a directory service, in which people type their own numbers and our administrator cannot mend them."""

    def __str__(self) -> str:
        return f"{self.noun} {self.name}"

    def place(self, index: int) -> str:
        """Where a row is, as its author would count. The header of a sheet of contacts is not the author's."""
        if self.labels:
            return self.labels[index]
        number = index + 1 if self.row_noun == "row" else index
        return f"{self}, {self.row_noun} {number}" if self.name else f"{self.row_noun} {number}"


def check_row_count(count: int) -> None:
    if count > limits.ROWS:
        raise DataError(f"it has more than {limits.ROWS:,} rows, which is the limit")


def check_cell_count(count: int) -> None:
    if count > limits.CELLS:
        raise DataError(f"it has more than {limits.CELLS:,} cells, which is the limit")
