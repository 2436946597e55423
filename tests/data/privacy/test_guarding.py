import pytest

from data.checks import check_directory
from data.database import Database
from data.editing import add_entry, edit_entry, remove_entries, select_entry
from data.history import undo

HEADER = "姓名,單位,分機\n"
OTHERS = HEADER + "王小明,資工系,101\n"
LIST = OTHERS + "何靜宜,人事室,301\n"


@pytest.fixture
def database(tmp_path):
    with Database(f"sqlite:///{tmp_path / 'test.db'}") as opened:
        yield opened


def set_listing(office, selector, listing="unlisted"):
    return office.change(lambda contents: edit_entry(contents, select_entry(contents, selector), {"listing": listing}))


def public(office):
    return [f"{card.name} {card.extensions[0]}" for card in office.cards if card.listing == "public"]


@pytest.mark.parametrize("options", [{}, {"keep": True}, {"overwrite": True}])
@pytest.mark.parametrize(
    "rows",
    [
        "何靜宜,人事室、秘書室,301",
        "何靜宜,人事室,301\n何靜宜,秘書室,402",
        "何靜宜(代理),人事室,301",
        "何靜宜 Jenny,秘書室,402",
        "何静宜,秘書室,402",
        "何靜宜留職,秘書室,402",
        "何瀞宜,人事室,301",
    ],
)
def test_private_person_stays_private_however_the_list_changes(office, rows, options):
    office.load(LIST)
    set_listing(office, "何靜宜")
    office.load(OTHERS + rows, **options)
    assert public(office) == ["王小明 101"]
    assert not office.load(OTHERS + rows, **options)


def test_person_who_was_missing_is_remembered_until_they_return(office):
    office.load(LIST)
    set_listing(office, "何靜宜", "transfer_only")
    office.load(OTHERS)
    assert "may be the same person as 何靜宜 (人事室, 301)" in office.load(LIST).notices[0]
    assert (office.cards[-1].listing, office.contents.departed) == ("transfer_only", [])
    undo(office.database)
    assert [entry.card.name for entry in office.contents.departed] == ["何靜宜"]


def test_known_namesake_and_successor_stay_public(office):
    office.load(LIST + "何靜宜,圖書館,501\n")
    assert "何靜宜 (圖書館, 501) stays public" in set_listing(office, "301").notices[0]
    office.load(LIST + "何靜宜,圖書館,502\n")
    office.load(OTHERS + "張文華,人事室,301\n何靜宜,圖書館、校史室,502\n")
    assert sorted(public(office)) == ["何靜宜 502", "何靜宜 502", "張文華 301", "王小明 101"]


def test_private_person_who_takes_a_namesakes_place(office):
    office.load(LIST + "何靜宜,圖書館,501\n")
    set_listing(office, "301")
    office.load(OTHERS + "何靜宜,圖書館,502\n")
    assert public(office) == ["王小明 101"]


def test_only_a_listing_in_so_many_words_loosens_and_that_is_reported_first(office):
    text = "姓名,分機,公開方式,備註\n何靜宜,301,{},\n"
    office.load(text.format("不公開"))
    assert "stays unlisted" in office.load(text.format("")).notices[0]
    assert public(office) == []
    assert office.load(text.format("公開")).notices[0].startswith("何靜宜 (301) was unlisted, and is public now")
    assert public(office) == ["何靜宜 301"]


def test_listing_set_by_hand_outranks_the_column_for_new_entries_too(office):
    text = "姓名,單位,分機,公開方式\n何靜宜,{},301,公開\n"
    office.load(text.format("人事室"))
    set_listing(office, "何靜宜")
    for _ in range(2):
        office.load(text.format("人事室、秘書室"))
        assert public(office) == []
    office.load(text.format("人事室、秘書室"), overwrite=True)
    assert len(public(office)) == 2


def test_list_can_tighten_what_was_set_by_hand(office):
    office.load(LIST)
    set_listing(office, "何靜宜", "transfer_only")
    office.load("姓名,單位,分機,公開方式\n何靜宜,人事室,301,不公開\n", keep=True)
    assert office.cards[-1].listing == "unlisted"


def test_edit_applies_to_the_persons_other_departments(office):
    office.load(OTHERS + "何靜宜,人事室、秘書室,301\n")
    set_listing(office, "id:2")
    assert public(office) == ["王小明 101"]
    set_listing(office, "id:3", "public")
    assert len(public(office)) == 3


def test_entry_added_by_hand_for_a_private_person_who_was_removed(office):
    def add(**cells):
        office.change(lambda contents: add_entry(contents, {"name": "何靜宜", "extension": "301", **cells}))

    add(listing="unlisted")
    office.change(lambda contents: remove_entries(contents, contents.entries))
    add(department="秘書室")
    assert public(office) == []


def test_check_finds_a_person_who_is_both_public_and_private(office):
    office.load("姓名,單位,分機,公開方式\n何靜宜,人事室,301,不公開\n何靜宜,秘書室,301,公開\n")
    finding = check_directory(office.contents, "zh-TW", [])[0]
    assert (finding.kind, finding.entries) == ("exposed", (2, 1))
