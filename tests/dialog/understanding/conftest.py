"""One small college for the tests of understanding."""

from dataclasses import replace

import pytest

from data.directory import Department
from data.readings import read_text
from dialog.understanding.roster import Roster
from tests.dialog.office import entry, office


def within(parent, *entries):
    return [replace(e, department=replace(e.department, parent=Department(read_text(parent)))) for e in entries]


def line_of(department, extension, *duties, short=()):
    return entry(department, department, extension, person=False, short=short, duties=tuple(map(read_text, duties)))


@pytest.fixture(scope="session")
def college():
    return office(
        line_of("資訊工程學系", "100", short=["資工系"]),
        entry("王小明", "資訊工程學系", "101", "教授", short=["資工系"]),
        entry("邱玲夢", "資訊工程學系", "102", "系主任", short=["資工系"]),
        entry("李若庭", "資訊工程學系", "103", "秘書", short=["資工系"]),
        entry("張志明", "資訊工程學系", "104", "助教", short=["資工系"]),
        entry("章志明", "資訊工程學系", "105", "助教", short=["資工系"]),
        line_of("數學系", "200"),
        entry("施順中", "數學系", "201", "教授"),
        entry("陳怡君", "數學系", "202", "助教"),
        entry("李美玲", "數學系", "203", "教授"),
        line_of("生物醫學工程學系", "300"),
        entry("林國華", "生物醫學工程學系", "301", "教授"),
        entry("陳怡君", "生物醫學工程學系", "302", "教授"),
        entry("李大同", "生物醫學工程學系", "303", "教授"),
        line_of("總務處", "400"),
        entry("蘇雄昌", "總務處", "401", "處長"),
        entry("李凡南", "總務處", "402", "組員"),
        *within("總務處", line_of("出納組", "410", "學費收繳及退費"), entry("黃鴻輝", "出納組", "411", "組長")),
        *within("總務處", line_of("文書組", "420")),
        line_of("教務處", "500"),
        *within("教務處", line_of("註冊組", "510", "成績單核發"), line_of("文書組", "520")),
        entry("高天成", "秘書室", "601", "校長", listing="transfer_only"),
        entry("何靜宜", "秘書室", "602", "專員", listing="unlisted", duties=(read_text("機密文件"),)),
    )


@pytest.fixture(scope="session")
def roster(college):
    return Roster(college, urgent={"119": ["救命", "火災"]})
