import pytest

from data.checks import check_directory
from data.contents import Contents, StoredDepartment, StoredEntry


@pytest.fixture
def check(read):
    def check(*rows):
        found = read(
            "name,department,extension,reading,aliases,listing,department_aliases\n" + "\n".join(rows), fill_down=False
        )
        entries = [StoredEntry(number, card) for number, card in enumerate(found.cards, 1)]
        contents = Contents(entries, {card.name: StoredDepartment(card) for card in found.departments})
        return check_directory(contents, "zh-TW", ["總機", "不是"])

    return check


@pytest.mark.parametrize(
    ("rows", "kind", "advice"),
    [
        (["王小明,甲系,1", "王小明,甲系,2"], "namesakes", "chahao edit id:1 --title"),
        (["江美玲,甲系,1", "姜美玲,甲系,2"], "homophones", "--title"),
        (["江美玲,甲系,1", "姜美玲,,2"], "homophones", "chahao edit id:2 --department"),
        (["江美玲,化學系,1", "姜美玲,畫學系,2"], "homophones", "--title"),
        (["江美玲,甲系,1", "李華,甲系,2,,姜美玲"], "homophones", "--title"),
        (["王小明,甲系,1", "汪小明,甲系,2"], "tone_pair", "--title"),
        (["陳大文,甲系,1", "程大文,甲系,2"], "accent_pair", "--title"),
        (["王家樂,甲系,1"], "polyphone", 'chahao edit id:1 --reading "wang2 jia1 le4"'),
        (["覃文,甲系,1"], "polyphone", "qin2 wen2"),
        (["王小明,甲系,1", "李華,乙系,1"], "shared_extension", "--extension"),
        (["鍾基,甲系,1"], "command", "chahao alias id:1"),
        (["王?,甲系,1"], "unreachable", "chahao edit id:1 --name"),
        (["王小明,甲系,1,,,,資工", "李華,乙系,2,,,,資工"], "ambiguous_alias", "chahao department edit 乙系"),
    ],
)
def test_trouble_is_found_and_comes_with_advice(check, rows, kind, advice):
    [finding] = check(*rows)
    assert finding.kind == kind
    assert advice in finding.advice


@pytest.mark.parametrize(
    "rows",
    [
        ["江美玲,甲系,1", "姜美玲,乙系,2"],
        ["王小明,甲系,1", "王小明,乙系,1"],
        ["王家樂,甲系,1,wang2 jia1 yue4"],
        ["曾淑薇,甲系,1"],
        ["江美玲,甲系,1", "姜美玲,甲系,2,,,unlisted"],
    ],
    ids=["other departments", "one person twice", "reading given", "reading known", "unlisted"],
)
def test_no_trouble(check, rows):
    assert check(*rows) == []
