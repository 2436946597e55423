"""Someone a caller can be put through to."""

from collections.abc import Iterable
from dataclasses import dataclass

from data.calls import Callee
from data.directory import Entry


@dataclass(frozen=True, slots=True, eq=False)
class Party:
    """The entries with one name and one extension: a person in two departments is one party."""

    entries: tuple[Entry, ...]

    @property
    def entry(self) -> Entry:
        """The one to speak of."""
        return self.entries[0]

    @property
    def extension(self) -> str | None:
        return next(iter(self.entry.extensions), None)

    @property
    def discreet(self) -> bool:
        """The number is never to be read out."""
        return any(entry.listing == "transfer_only" for entry in self.entries)

    @property
    def is_department(self) -> bool:
        """It is a department's own line, and is named so."""
        department = self.entry.department
        return department is not None and any(
            self.entry.name.text == term.text for term in (department.name, *department.aliases)
        )

    def callee(self, confidence: float | None = None) -> Callee:
        department = self.entry.department
        return Callee(self.entry.name.text, department.name.text if department else None, self.extension, confidence)


def listed_parties(entries: Iterable[Entry]) -> list[Party]:
    """Unlisted entries end here, so nothing in a conversation can reach them."""
    grouped: dict[tuple[str, str | int], list[Entry]] = {}
    for entry in entries:
        if entry.listing != "unlisted":
            grouped.setdefault((entry.name.text, next(iter(entry.extensions), entry.id)), []).append(entry)
    return [Party(tuple(group)) for group in grouped.values()]
