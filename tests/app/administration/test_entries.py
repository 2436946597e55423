import pytest
from rich.cells import cell_len

from app.directories import load_directory
from app.settings import load_settings

pytestmark = pytest.mark.usefixtures("imported")


def entry(name):
    return next(entry for entry in load_directory(load_settings()).entries if entry.name.text == name)


def test_table_is_aligned_whatever_the_script(run):
    lines = run("list").out.splitlines()
    cells = ["extension", "62501", "62502", "0123", "50120"]
    assert len({cell_len(line.partition(cell)[0]) for line, cell in zip(lines, cells, strict=True)}) == 1


def test_list_one_department(run):
    assert [found["name"] for found in run("list", "-d", "生活辅导组", "--json").json] == ["陳怡君", "John"]


def test_find_by_pinyin(run):
    assert [found["id"] for found in run("find", "chen", "yijun", "--json").json] == [2, 3]
    assert run("find", "zhang").out == "Nothing matches.\n"


def test_add_with_every_field(run, tmp_path):
    run("department", "accept")
    options = "-d 資工系 -e ＃62509 --title 主任 --aliases 阿樂 --related 格致樓"
    options += " --listing 僅轉接 --recording a.wav --kind person"
    assert run("add", "曾　樂", "--reading", "ㄗㄥ ㄩㄝˋ", *options.split()).out == "+ 曾樂 (資訊工程學系, 62509)\n"
    added = entry("曾樂")
    assert added.name.readings == (("zeng1", "yue4"),)
    assert [term.text for term in (added.title, *added.aliases, *added.related)] == ["主任", "阿樂", "格致樓"]
    assert (added.listing, added.recording) == ("transfer_only", tmp_path / "a.wav")


def test_edit_changes_only_what_is_named(run):
    assert (
        "title 教授 → (none), listing public → unlisted"
        in run("edit", "王小明", "--title", "", "--listing", "unlisted").out
    )
    assert entry("王小明").extensions == ("62501",)
    assert run("edit", "62501", "--listing", "unlisted").out == "Nothing to change.\n"


def test_namesakes_must_be_told_apart(run):
    refused = run("remove", "陳怡君")
    assert refused.status == 1
    assert "id:3  陳怡君 (生活輔導組, 0123)" in refused.err
    assert run("remove", "id:3").out == "- 陳怡君 (生活輔導組, 0123)\n"
    assert len(run("find", "陳怡君", "--json").json) == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("remove 王小明 張三", "no entry is 張三"),
        ("edit 王小明", "say what to change"),
        ("edit 王小明 --name=", "the name is empty"),
        ("edit 王小明 --reading wang9", "not a reading"),
        ("edit 王小明 -d 甲學系;乙學系", "one name and one department"),
        ("add 王小明 -d 資訊工程學系 -e 62501", "already listed"),
        ("add 李華 -e 1@elsewhere.example", "not an extension"),
        ("relate 格致樓", "name the entries"),
        ("department edit 無此系 --aliases 無", "no department is called"),
    ],
)
def test_mistake_is_explained_and_changes_nothing(run, command, message):
    result = run(*command.split())
    assert result.status == 1
    assert message in result.err
    assert len(run("history", "--json").json) == 1


def test_alias_in_syllables(run):
    run("alias", "John", "yue1 han4")
    assert entry("John").aliases[0].readings == (("yue1", "han4"),)
    run("alias", "John", "yue1 han4", "--remove")
    assert entry("John").aliases == ()


def test_short_names_are_only_proposed_until_accepted_and_can_be_edited(run):
    assert [row["proposed"] for row in run("department", "list", "--json").json] == ["資工系", "生輔組"]
    assert entry("王小明").department.aliases == ()
    run("department", "accept", "資訊工程學系")
    run("department", "edit", "資工系", "--aliases", "資工系;資訊系")
    assert [alias.text for alias in entry("王小明").department.aliases] == ["資工系", "資訊系"]
    assert entry("John").department.aliases == ()


def test_relation_table_is_listed_and_extended(run):
    run("relate", "格致樓", "--department", "資訊工程學系")
    run("relate", "語音辨識", "王小明")
    assert run("relations", "格致樓", "--json").json == [
        {"id": 1, "primary": ["王小明"], "secondary": ["資訊工程學系", "教授", "格致樓", "語音辨識"]},
        {"id": 2, "primary": ["陳怡君"], "secondary": ["資訊工程學系", "助教", "格致樓"]},
    ]


def test_check_knows_the_receptionists_commands_and_its_advice_works(run):
    run("add", "任功", "-e", "7")
    assert "任功 (id:5, 7) sounds like the command 人工" in run("check").out
    assert run("check", "--strict").status == 1
    run("remove", "任功")
    run("edit", "id:4", "--aliases", "約翰")
    assert run("check", "--json").json == []
    assert run("check", "--strict").status == 0


def test_parent_duties_and_guessed_short_names(run, imported):
    run("department", "edit", "生活輔導組", "--parent", "學生事務處")
    run("edit", "0123", "--duties", "兵役;就學貸款")
    listed = {row["name"]: row for row in run("department", "list", "--guesses", "--json").json}
    assert (listed["生活輔導組"]["parent"], listed["學生事務處"]["guessed"][0]) == ("學生事務處", "學務處")
    assert "資工系; 資訊系" in run("department", "list", "--guesses").out
    assert [entry["duties"] for entry in run("find", "兵役", "--json").json] == [["兵役", "就學貸款"]]
