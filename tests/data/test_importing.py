import signal
import subprocess
import sys

import pytest

from data.cards import Card
from data.editing import (
    add_entry,
    change_keywords,
    edit_department,
    edit_entry,
    remove_entries,
    select_department,
    select_entry,
)
from data.errors import DataError
from data.history import CHANGES_KEPT, commit, past_changes, undo
from data.importing import import_file, plan_import, replaces_most
from data.lists.reading import read_list
from data.lists.writing import write_list
from data.pronouncing import pronounce
from data.sample import SAMPLE_DIRECTORY
from data.store import read_directory

LIST = "name,department,extension\n王小明,資工系,1\n李?,資工系,2\n陳怡君,註冊組,3\n"


def edit(office, selector, **cells):
    return office.change(lambda contents: edit_entry(contents, select_entry(contents, selector), cells))


def test_database_and_file_give_the_same_directory(database):
    import_file(database, SAMPLE_DIRECTORY)
    found = read_list(SAMPLE_DIRECTORY)
    assert read_directory(database, "zh-TW") == pronounce(enumerate(found.cards, 1), found.departments, "zh-TW", 1)


def test_importing_again_changes_nothing(office):
    office.load(LIST)
    before = office.contents
    assert not office.load(LIST)
    assert office.contents == before


def test_new_list_adds_changes_and_removes(office):
    office.load(LIST)
    change = office.load("name,department,extension\n王小明,資工系,9\n陳怡君,課務組,3\n張三,註冊組,4\n")
    assert [len(part) for part in (change.added, change.changed, change.removed)] == [1, 2, 1]
    assert [(entry.id, *entry.card[:3]) for entry in office.contents.entries] == [
        (1, "王小明", "資工系", ("9",)),
        (3, "陳怡君", "課務組", ("3",)),
        (4, "張三", "註冊組", ("4",)),
    ]


def test_keep_adds_a_second_list_and_its_namesakes(office):
    office.load(LIST)
    office.load("name,department,extension\n王小明,圖書館,7\n", keep=True)
    assert [card.department for card in office.cards if card.name == "王小明"] == ["資工系", "圖書館"]


def test_missing_column_leaves_its_field_but_an_empty_cell_clears_it(office):
    office.load("name,extension,title,listing\n王小明,1,教授,unlisted\n")
    office.load("name,extension,title\n王小明,1,\n")
    assert office.cards == [Card("王小明", "", ("1",), listing="unlisted")]


def test_corrections_additions_and_removals_by_hand_survive(office, tmp_path):
    office.load(LIST)
    edit(office, "李?", name="李堃", reading="li3 kun1", listing="transfer_only", recording="li.wav")
    office.change(lambda contents: remove_entries(contents, [select_entry(contents, "陳怡君")]))
    office.change(lambda contents: add_entry(contents, {"name": "總機", "extension": "9"}))
    office.change(lambda contents: edit_department(contents, select_department(contents, "資工系"), "資訊系", None))
    corrected = office.contents
    write_list(tmp_path / "export.csv", office.cards, corrected.current_departments())

    assert not import_file(office.database, tmp_path / "export.csv")
    again = office.load(LIST)
    assert not again
    assert "陳怡君 (註冊組, 3) was removed by hand" in again.notices[-1]
    assert office.contents == corrected


def test_correction_follows_a_person_who_moves(office):
    office.load(LIST)
    edit(office, "王小明", aliases="阿明")
    office.load(LIST.replace("王小明,資工系,1", "王小明,電機系,8"))
    assert office.cards[0] == Card("王小明", "電機系", ("8",), aliases=("阿明",))


def test_corrections_stay_with_the_right_namesake(office):
    office.load("name,extension\n王小明,1\n王小明,2\n")
    edit(office, "2", title="主任")
    office.load("name,extension\n王小明,2\n王小明,5\n")
    assert {card.extensions[0]: card.title for card in office.cards} == {"5": "", "2": "主任"}


def test_conflict_is_reported_and_overwrite_settles_it(office):
    office.load(LIST)
    edit(office, "王小明", extension="5")
    newer = LIST.replace("資工系,1", "資工系,6")
    assert "the file now has extensions '6', but '5' was set by hand" in office.load(newer).notices[-1]
    assert office.cards[0].extensions == ("5",)
    office.load(newer, overwrite=True)
    office.load(LIST)
    assert office.cards[0].extensions == ("1",)


def test_overwrite_brings_back_what_was_removed(office):
    office.load(LIST)
    office.change(lambda contents: remove_entries(contents, contents.entries[:1]))
    office.load(LIST, overwrite=True)
    assert len(office.cards) == 3


def test_file_and_hand_both_change_the_aliases(office):
    office.load("name,extension,aliases\n王小明,1,甲;乙\n")
    office.change(lambda contents: change_keywords(contents, contents.entries, "aliases", "丙", remove=False))
    office.change(lambda contents: change_keywords(contents, contents.entries, "aliases", "乙", remove=True))
    newer = "name,extension,aliases\n王小明,1,乙;丁\n"
    office.load(newer)
    assert office.cards[0].aliases == ("丁", "丙")
    assert not office.load(newer)


def test_entry_added_by_hand_is_not_doubled_when_the_file_catches_up(office):
    office.change(lambda contents: add_entry(contents, {"name": "王小明", "department": "資工系", "aliases": "阿明"}))
    office.load("name,department,extension,aliases\n王小明,資工系,1,\n")
    assert office.cards == [Card("王小明", "資工系", ("1",), aliases=("阿明",))]


def test_leading_zero_lost_on_the_way_through_excel(office):
    office.load("name,extension\n王小明,0123\n")
    assert "lost its leading zero" in office.load("name,extension\n王小明,123\n").notices[0]


def test_replacing_most_is_noticed(office, read):
    def numbered(first, last, shift=0):
        return "name,extension\n" + "".join(f"{n}室,{n + shift}\n" for n in range(first, last))

    office.load(numbered(100, 120))
    lists = [numbered(105, 130), numbered(111, 130), numbered(100, 120, shift=1)]
    assert [replaces_most(plan_import(office.contents, read(text), "")) for text in lists] == [False, True, True]


def test_undo_goes_back_step_by_step_and_the_revision_still_rises(office):
    steps = [
        lambda: office.load(LIST),
        lambda: edit(office, "王小明", department="新系", aliases="阿明"),
        lambda: office.change(lambda contents: remove_entries(contents, contents.entries[1:2])),
        lambda: office.load("name,department,extension,department_aliases\n張三,資工系,4,資訊\n"),
    ]
    earlier = []
    for step in steps:
        earlier.append(office.contents)
        step()
    for contents in reversed(earlier):
        revision = office.database.revision()
        undo(office.database)
        assert (office.contents.entries, office.contents.departments) == (contents.entries, contents.departments)
        assert office.database.revision() > revision
    with pytest.raises(DataError, match="nothing to undo"):
        undo(office.database)


def test_history_is_bounded(office):
    for number in range(CHANGES_KEPT + 2):
        office.load(f"name,extension\n王小明,{number}\n")
    assert len(past_changes(office.database)) == CHANGES_KEPT


def test_change_planned_on_an_older_directory_is_refused(office, read):
    stale = plan_import(office.contents, read("name,extension\n張三,4\n"), "")
    office.load(LIST)
    with pytest.raises(DataError, match="someone else has just changed"):
        commit(office.database, stale)
    assert len(office.cards) == 3


KILLED_WHILE_SAVING = """
import os, signal, sys
from data.cards import Card, PhoneList
from data.database import Database
from data.history import commit
from data.importing import plan_import
from data.store import read_contents

def dying(batches, stage):
    yield batches[0]
    os.kill(os.getpid(), signal.SIGKILL)

database = Database(sys.argv[1])
found = PhoneList([Card(f"{n}室", "新系") for n in range(6000)], [], frozenset())
commit(database, plan_import(read_contents(database), found, ""), dying)
"""


def test_import_killed_halfway_leaves_the_old_directory(office, url):
    office.load(LIST)
    before = office.contents
    assert subprocess.run([sys.executable, "-c", KILLED_WHILE_SAVING, url]).returncode == -signal.SIGKILL
    assert office.contents == before
    assert office.load(LIST + "張三,註冊組,4\n")


def test_servers_read_the_old_directory_during_an_import(office, read):
    def looking(batches, _stage):
        yield from batches
        seen.append(office.contents)

    office.load(LIST)
    before, seen = office.contents, []
    commit(office.database, plan_import(before, read("name,extension\n張三,4\n"), ""), looking)
    assert seen == [before]
