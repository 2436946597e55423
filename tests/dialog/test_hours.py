from datetime import datetime

import pytest

from dialog.errors import DialogError
from dialog.hours import OfficeHours

HOURS = OfficeHours(
    ["Mon-Fri 8:00-12:00", "mon-fri 13:00-17:00", "sun 22:00-02:00"],
    holidays=["2027-02-08..2027-02-10", "10-11", "02-29"],
    workdays=["2027-02-20"],
)


@pytest.mark.parametrize(
    ("when", "is_open"),
    [
        ("2027-03-01 07:59", False),
        ("2027-03-01 08:00", True),
        ("2027-03-01 12:00", False),
        ("2027-03-05 16:59", True),
        ("2027-03-06 10:00", False),
        ("2027-03-07 23:00", True),
        ("2027-03-08 01:59", True),
        ("2027-03-09 01:59", False),
        ("2027-02-10 10:00", False),
        ("2027-02-11 10:00", True),
        ("2027-02-20 10:00", True),
        ("2027-10-11 10:00", False),
        ("2028-02-29 10:00", False),
    ],
)
def test_shifts_holidays_and_make_up_days(when, is_open):
    assert HOURS.is_open(datetime.fromisoformat(when)) == is_open


def test_with_no_hours_only_holidays_are_closed():
    hours = OfficeHours([], ["01-01"])
    assert [hours.is_open(datetime(2027, 1, day, 3)) for day in (1, 2)] == [False, True]


@pytest.mark.parametrize("text", ["", "mon", "08:00-17:00", "mon 25:00-26:00", "mon 8:00-8:00", "mon 8:60-9:00"])
def test_unreadable_hours(text):
    with pytest.raises(DialogError, match="mon-fri 08:00-17:00"):
        OfficeHours([text])


@pytest.mark.parametrize("text", ["", "tomorrow", "2027-02-30", "2027-02-10..2027-02-05", "02-01..2027-02-05"])
def test_unreadable_days(text):
    with pytest.raises(DialogError):
        OfficeHours([], [text])
