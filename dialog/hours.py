"""Office hours and holidays."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from dialog.errors import DialogError

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = "|".join(_DAYS)
_SHIFT = re.compile(rf"({_DAY})(?:-({_DAY}))? +(\d\d?):([0-5]\d) *- *(\d\d?):([0-5]\d)")
_DAY_MINUTES = 24 * 60
_LEAP_YEAR = 2000


@dataclass(frozen=True, slots=True)
class Shift:
    days: frozenset[int]
    """The days on which it starts; Monday is 0."""
    start: int
    length: int
    """Both in minutes."""


def parse_shift(text: str) -> Shift:
    """`mon-fri 08:00-17:00`. One that ends before it starts runs past midnight."""
    found = _SHIFT.fullmatch(text.strip().lower())
    start, end = (60 * int(found[n]) + int(found[n + 1]) for n in (3, 5)) if found else (0, 0)
    if not found or start == end or start >= _DAY_MINUTES or end > _DAY_MINUTES:
        raise DialogError(f"{text!r} is not a range of days and hours such as 'mon-fri 08:00-17:00'")
    first, last = _DAYS.index(found[1]), _DAYS.index(found[2] or found[1])
    days = frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))
    return Shift(days, start, (end - start) % _DAY_MINUTES or _DAY_MINUTES)


@dataclass(frozen=True, slots=True)
class Days:
    first: date
    last: date
    yearly: bool

    def __contains__(self, day: date) -> bool:
        return self.first <= (day.replace(year=_LEAP_YEAR) if self.yearly else day) <= self.last


def parse_days(text: str) -> Days:
    """`2027-02-05`, `2027-02-05..2027-02-10`, or `10-10` for every year."""
    ends = [end.strip() for end in text.split("..", 1)]
    yearly = all(end.count("-") == 1 for end in ends)
    try:
        first, last = (date.fromisoformat(f"{_LEAP_YEAR}-{end}" if yearly else end) for end in (ends[0], ends[-1]))
    except ValueError:
        raise DialogError(f"{text!r} is not a day such as '2027-02-05', '2027-02-05..2027-02-10' or '10-10'") from None
    if last < first:
        raise DialogError(f"{text!r} ends before it begins")
    return Days(first, last, yearly)


class OfficeHours:
    def __init__(self, hours: Iterable[str], holidays: Iterable[str] = (), workdays: Iterable[str] = ()) -> None:
        """With no `hours`, every day but a holiday is open throughout. `workdays` keep Monday's hours."""
        self._shifts = [parse_shift(text) for text in hours] or [parse_shift("mon-sun 00:00-24:00")]
        self._holidays = [parse_days(text) for text in holidays]
        self._workdays = [parse_days(text) for text in workdays]

    def is_open(self, now: datetime) -> bool:
        """`now` is in the office's time zone."""
        minute = 60 * now.hour + now.minute
        return any(
            self._weekday(date.fromordinal(now.toordinal() - days_ago)) in shift.days
            and 0 <= minute + days_ago * _DAY_MINUTES - shift.start < shift.length
            for shift in self._shifts
            for days_ago in (0, 1)
        )

    def _weekday(self, day: date) -> int | None:
        if any(day in days for days in self._workdays):
            return 0
        return None if any(day in days for days in self._holidays) else day.weekday()
