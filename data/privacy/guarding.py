"""The last step in planning a change: whoever was private before it is private after it."""

from collections.abc import Callable, Container, Iterable, Sequence

from data.cards import Card
from data.contents import Change, StoredEntry
from data.directory import Listing
from data.notices import Exposure, Grave
from data.privacy.persons import Persons, shares_number

STRICTNESS: dict[Listing, int] = {"public": 0, "transfer_only": 1, "unlisted": 2}


def set_by_hand(entry: StoredEntry) -> bool:
    return "listing" in entry.corrected_from


def guard_privacy(
    change: Change, stated: Callable[[int], bool], overwrite: bool = False, listed: Container[int] | None = None
) -> None:
    """Tightens the listing of each new or changed entry that may be a private person's.

    `stated` says, by an entry's id, whether a listing column gave its listing in so many words. `listed` has the
    ids of the entries that were found in the list, if the change comes from one.
    """
    contents = change.contents
    private = [entry for entry in (*contents.entries, *contents.departed) if entry.card.listing != "public"]
    newly = [entry for entry in _written(change) if entry.card.listing != "public"]
    if not private and not newly:
        return
    guard = _Guard(change, private, stated, overwrite, listed)
    change.added[:] = [guard.checked(None, entry) for entry in change.added]
    checked = [(before, guard.checked(before, after)) for before, after in change.changed]
    change.changed[:] = [(before, after) for before, after in checked if before != after]
    _spread(change, stated)
    written = Persons(_written(change)) if contents.departed else Persons(())
    change.returned += [entry for entry in contents.departed if _has_returned(entry, written)]


def _written(change: Change) -> list[StoredEntry]:
    return [*change.added, *(after for _, after in change.changed)]


def _strictest(entries: Iterable[StoredEntry]) -> StoredEntry | None:
    return max(entries, key=lambda entry: (STRICTNESS[entry.card.listing], set_by_hand(entry)), default=None)


def _is_stricter(one: StoredEntry, other: StoredEntry) -> bool:
    return STRICTNESS[one.card.listing] > STRICTNESS[other.card.listing]


def _as_private_as(entry: StoredEntry, source: StoredEntry) -> StoredEntry:
    """What was set by hand for one of a person's entries counts as set by hand for the others."""
    corrected_from = dict(entry.corrected_from)
    if set_by_hand(source):
        corrected_from.setdefault("listing", entry.card.listing)
    return entry._replace(card=entry.card._replace(listing=source.card.listing), corrected_from=corrected_from)


class _Guard:
    def __init__(
        self,
        change: Change,
        private: Sequence[StoredEntry],
        stated: Callable[[int], bool],
        overwrite: bool,
        listed: Container[int] | None,
    ) -> None:
        self._change, self._stated, self._overwrite, self._listed = change, stated, overwrite, listed
        self._private = Persons(private)
        self._everyone: Persons | None = None
        self._moved = {before.id for before, after in change.changed if before.card.department != after.card.department}

    def checked(self, before: StoredEntry | None, after: StoredEntry) -> StoredEntry:
        source = _strictest(self._candidates(before, after.card))
        if source is None or not _is_stricter(source, after):
            return after
        if self._stated(after.id) and (self._overwrite or not set_by_hand(source)):
            if before is None or before.id != source.id:
                notice = f"{after.card} is {after.card.listing}, as its listing says; {source.card} was private"
                self._change.notices.append(Exposure(notice))
            return after
        self._change.notices.append(
            Grave(
                f"{after.card} is {source.card.listing}, as it may be the same person as {source.card}; "
                f"if it is not: chahao edit id:{after.id} --listing {after.card.listing}"
            )
        )
        return _as_private_as(after, source)

    def _candidates(self, before: StoredEntry | None, card: Card) -> list[StoredEntry]:
        """The private entries that may be this person's. Doubt goes to privacy."""
        if before is not None and before.card[:3] == card[:3] and not before.removed_by_hand:
            return []
        alike = [entry for entry in self._private.like(card) if before is None or entry.id != before.id]
        elsewhere = [entry for entry in alike if self._is_in_place(entry) and entry.card.department != card.department]
        if surely := [entry for entry in alike if shares_number(entry, card)]:
            return surely + [entry for entry in alike if not self._is_in_place(entry)]
        if before is not None and before.card.department == card.department:
            # With a new number, it is the known namesake only if the private one is seen to be somewhere else.
            return [] if shares_number(before, card) else [entry for entry in alike if entry not in elsewhere]
        if alike and self._everyone is None:
            self._everyone = Persons(self._change.contents.entries)
        return [] if self._everyone and self._everyone.surely(card) else alike

    def _is_in_place(self, entry: StoredEntry) -> bool:
        return entry.id not in self._moved and (self._listed is None or entry.id in self._listed)


def _spread(change: Change, stated: Callable[[int], bool]) -> None:
    """An entry that has just been made private makes the person's other entries so, unless they say otherwise."""
    listings = {before.id: before.card.listing for before, _ in change.changed}
    newly = [e for e in _written(change) if STRICTNESS[e.card.listing] > STRICTNESS[listings.get(e.id, "public")]]
    if not newly:
        return
    persons, numbers = Persons(newly), {number for entry in newly for number in entry.card.extensions}

    def spread_to(entry: StoredEntry) -> StoredEntry:
        if numbers.isdisjoint(entry.card.extensions) or stated(entry.id):
            return entry
        source = _strictest(persons.surely(entry.card))
        return _as_private_as(entry, source) if source and _is_stricter(source, entry) else entry

    touched = {entry.id for entry in (*_written(change), *change.removed)}
    untouched = [entry for entry in change.contents.entries if entry.id not in touched]
    change.added[:] = map(spread_to, change.added)
    change.changed[:] = [(before, spread_to(after)) for before, after in change.changed]
    change.changed += [(entry, after) for entry in untouched if (after := spread_to(entry)) != entry]


def _has_returned(departed: StoredEntry, written: Persons) -> bool:
    """With the same name and numbers, so that the entry remembers all that the record of their leaving does."""
    return any(
        entry.card.extensions == departed.card.extensions and entry.card.name == departed.card.name
        for entry in written.like(departed.card)
        if entry.card.extensions and departed.corrected_from.keys() <= {"listing"}
    )
