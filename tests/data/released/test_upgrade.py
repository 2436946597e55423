"""What commit 9207397 stored. That commit wrote the files beside this one, after these steps:

import first.csv; edit 何靜宜 --listing unlisted; edit 李? --name 李堃 --listing transfer_only; add 總機 -e 9;
remove 陳怡君; department edit 資訊工程學系 --aliases 資工系; import second.csv (王小明 renumbered, 何靜宜 gone).
"""

import pickle
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from sqlalchemy import MetaData, create_engine, delete, insert, select

from data.cards import Card, DepartmentCard
from data.database import Database
from data.history import past_changes, undo
from data.importing import import_file
from data.migrations import configuration
from data.store import read_directory

HERE = Path(__file__).parent
CARDS = [
    Card("王小明", "資訊工程學系", ("111",), "教授"),
    Card("李堃", "資訊工程學系", ("102",), listing="transfer_only"),
    Card("組長張文華", "格致公司/研發部", ("401",)),
    Card("總機", "", ("9",)),
]


@pytest.fixture
def database(url, tmp_path):
    """The released database, opened by today's code. PostgreSQL is given its rows."""
    with closing(sqlite3.connect(tmp_path / "test.db")) as connection:
        connection.executescript((HERE / "database.sql").read_text(encoding="utf-8"))
    if url.startswith("postgresql"):
        copy_rows(f"sqlite:///{tmp_path / 'test.db'}", url.replace("postgresql", "postgresql+psycopg"))
    with Database(url) as opened:
        yield opened


def copy_rows(source_url, target_url):
    engines, tables = (create_engine(source_url), create_engine(target_url)), MetaData()
    with engines[0].begin() as source, engines[1].begin() as target:
        command.upgrade(configuration(target), "0001")
        tables.reflect(source)
        for table in tables.sorted_tables:
            if rows := source.execute(select(table)).mappings().all():
                target.execute(delete(table))
                target.execute(insert(table), rows)
    for engine in engines:
        engine.dispose()


def test_database_opens_whole(office):
    assert office.cards == CARDS
    assert office.contents.current_departments()[0] == DepartmentCard("資訊工程學系", ("資工系",))
    assert office.contents.entries[1].corrected_from == {"name": "李?", "listing": "public"}
    assert len(past_changes(office.database)) == 7


def test_every_stored_change_can_be_undone_after_a_new_one(office):
    def after_undo():
        undo(office.database)
        return {card.name: card for card in office.cards}

    office.load("name,department,extension,duties\n王小明,電資學院/資訊工程學系,111,選課\n", keep=True)
    assert list(after_undo().values()) == CARDS
    cards = after_undo()
    assert (cards["王小明"].extensions, cards["何靜宜"].listing, office.contents.departed) == (("101",), "unlisted", [])
    after_undo()
    assert office.contents.departments["資訊工程學系"].card == DepartmentCard("資訊工程學系")
    assert "陳怡君" in after_undo()
    assert "總機" not in after_undo()
    assert after_undo()["李?"].listing == "public"
    assert after_undo()["何靜宜"].listing == "public"
    assert after_undo() == {}


def test_private_entry_that_was_removed_before_the_upgrade_is_remembered(office):
    assert [entry.card for entry in office.contents.departed] == [
        Card("何靜宜", "人事室", ("301",), listing="unlisted")
    ]


def test_export_reads_as_it_was_written(database, read):
    assert read((HERE / "export.csv").read_bytes()).cards == CARDS
    assert not import_file(database, HERE / "export.csv")


def test_servers_snapshot_gains_the_new_fields(database):
    saved = pickle.loads((HERE / "directory.pickle").read_bytes())
    assert saved == read_directory(database, "zh-TW")
    assert (saved.entries[0].duties, saved.entries[0].department.parent) == ((), None)
