"""A sync is an import with nobody there to ask, so whatever would have been a question changes nothing."""

from data.cards import PhoneList
from data.contents import Change
from data.importing import replaces_most
from data.sync.source import SyncError

_FEW = 3
"""So many may always go, or a small office could never lose anyone."""


def check_caution(change: Change, found: PhoneList, most_lost: float) -> None:
    """`most_lost` is the share of the entries that may be removed, unlisted or given another number."""
    total = len(change.contents.current_entries())
    renumbered = hidden = 0
    for before, after in change.changed:
        old, new = ("".join(entry.card.extensions[:1]) for entry in (before, after))
        if old != new and old.startswith(new) and change.removed and after.card[:3] == found.cards[-1][:3]:
            raise SyncError("partial", f"it ends in the middle of {before.card}, as if it were cut short")
        renumbered += bool(old) and old != new
        hidden += before.card.listing != after.card.listing == "unlisted"
    if len(change.removed) + renumbered + hidden > max(most_lost * total, _FEW) or (
        most_lost < 1 and replaces_most(change)
    ):
        raise SyncError(
            "too_many_changes",
            f"it would remove {len(change.removed):,}, unlist {hidden:,} and renumber {renumbered:,} of the "
            f"{total:,} entries; `chahao sync --dry-run` shows which, and `chahao sync --yes` goes ahead",
        )
