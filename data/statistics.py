"""What the call log adds up to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from statistics import median

from data.calls import Callee, CallRecord, Outcome, Seconds
from data.directory import Reading
from data.readings import read_text

REACHED: tuple[Outcome, ...] = ("transferred", "announced")
_ROWS = 25
_SHORTEST_NAME = 2


@dataclass(frozen=True, slots=True)
class Unmatched:
    """Something that callers asked for and that was taken for no entry."""

    syllables: Reading
    calls: int
    reached: Callee | None
    """Whom those callers most often got to in the end."""
    reached_calls: int
    nearest: Callee | None
    """The entry that most often came closest."""


@dataclass(frozen=True, slots=True)
class Statistics:
    calls: int
    outcomes: Counter[Outcome]
    by_day: dict[date, Counter[Outcome]]
    by_hour: Counter[tuple[int, int]]
    """By weekday, Monday being 0, and hour."""
    median_duration: Seconds | None
    median_reply_delay: Seconds | None
    most_wanted: list[tuple[Callee, int]]
    unmatched: list[Unmatched]
    unreached: list[CallRecord]
    """The latest calls in which someone was asked for and nobody was reached."""


def summarise(records: Sequence[CallRecord], zone: tzinfo | None, carriers: Iterable[str]) -> Statistics:
    """`records` come latest first. `carriers` are the words around a name, such as 請幫我轉."""
    by_day: defaultdict[date, Counter[Outcome]] = defaultdict(Counter)
    by_hour: Counter[tuple[int, int]] = Counter()
    for record in records:
        start = record.started_at.astimezone(zone)
        by_day[start.date()][record.outcome] += 1
        by_hour[start.weekday(), start.hour] += 1
    delays = [turn.reply_delay for record in records for turn in record.turns if turn.reply_delay is not None]
    unreached = [r for r in records if r.outcome not in REACHED and any(turn.decision for turn in r.turns)]
    return Statistics(
        calls=len(records),
        outcomes=Counter(record.outcome for record in records),
        by_day=dict(sorted(by_day.items())),
        by_hour=by_hour,
        median_duration=median(record.duration for record in records) if records else None,
        median_reply_delay=median(delays) if delays else None,
        most_wanted=Counter(callee for record in records if (callee := _reached(record))).most_common(_ROWS),
        unmatched=_unmatched(records, _sounds(carriers)),
        unreached=unreached[:_ROWS],
    )


def heard_name(heard: str, carriers: Iterable[str]) -> Reading:
    """A turn's syllables without the words around a name."""
    return _without_carriers(tuple(heard.split()), _sounds(carriers))


def _sounds(words: Iterable[str]) -> set[Reading]:
    return {_toneless(reading) for word in words for reading in read_text(word).readings}


def _identity(callee: Callee) -> Callee:
    return Callee(callee.name, callee.department, callee.extension)


def _reached(record: CallRecord) -> Callee | None:
    return _identity(record.callee) if record.callee and record.outcome in REACHED else None


def _toneless(syllables: Reading) -> Reading:
    return tuple(syllable[:-1] for syllable in syllables)


def _unmatched(records: Sequence[CallRecord], carriers: set[Reading]) -> list[Unmatched]:
    """Tones are heard less surely than sounds, so strings are counted without them and shown with the commonest."""
    heard: defaultdict[Reading, dict[str, tuple[Reading, Callee | None, Callee | None]]] = defaultdict(dict)
    for record in records:
        reached = _reached(record)
        for turn in record.turns:
            nearest = _identity(turn.candidates[0]) if turn.candidates else None
            # An offer that the caller turned down was no match either.
            declined = turn.decision == "confirm" and reached not in set(map(_identity, turn.candidates))
            if turn.kind == "speech" and (turn.decision == "reject" or declined):
                syllables = _without_carriers(tuple(turn.heard.split()), carriers)
                if len(syllables) >= _SHORTEST_NAME:
                    heard[_toneless(syllables)][record.id] = syllables, reached, nearest
    found = []
    for by_call in sorted(heard.values(), key=len, reverse=True)[:_ROWS]:
        spellings, ends, closest = (Counter(filter(None, column)) for column in zip(*by_call.values(), strict=True))
        end, near = (max(counts, key=counts.__getitem__, default=None) for counts in (ends, closest))
        found.append(Unmatched(max(spellings, key=spellings.__getitem__), len(by_call), end, ends[end], near))
    return found


def _without_carriers(syllables: Reading, carriers: set[Reading]) -> Reading:
    """Strips the longest carrier from either end, again and again. One syllable alone is too like part of a name."""
    sounds = _toneless(syllables)
    for length in range(len(sounds), 1, -1):
        if sounds[:length] in carriers:
            return _without_carriers(syllables[length:], carriers)
        if sounds[-length:] in carriers:
            return _without_carriers(syllables[:-length], carriers)
    return syllables
