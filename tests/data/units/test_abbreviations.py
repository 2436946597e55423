import pytest

from data.cards import DepartmentCard
from data.pronouncing import pronounce_department
from data.units.abbreviations import MOST_GUESSES, abbreviations, guess_short_names


def guesses(*cards):
    found = guess_short_names(pronounce_department(card, "zh-TW") for card in cards)
    return [{term.text: term.readings for term in terms} for terms in found.values()]


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("水產養殖學系", "水產系 養殖系 水養系"),
        ("運動健康與休閒學系", "運休系 運健系"),
        ("資訊網路與多媒體研究所", "網媒所"),
        ("藝術研究所", "藝術所 藝研所"),
        ("電子計算機中心", "電算中心"),
        ("社會科學院", "社科院"),
        ("性別平等教育委員會", "性平會"),
        ("心臟血管外科", "心外 心臟外科"),
        ("家庭醫學部", "家醫科"),
        ("總務處出納組", "出納組"),
        ("人力资源部", "人资部 人事部"),
        ("党委办公室", "党办"),
        ("生活輔導組(台北)", "生輔組"),
    ],
)
def test_each_way_of_abbreviating(name, short):
    found = [guess.text for guess in abbreviations(name)]
    assert set(short.split()) <= set(found)
    assert len(found) <= MOST_GUESSES


@pytest.mark.parametrize("name", ["教務處", "第一會議室", "Sales", "", "與", "與及", "系", "長" * 90 + "系"])
def test_name_with_no_short_form(name):
    assert abbreviations(name) == ()


def test_characters_keep_the_sound_that_they_have_in_the_full_name():
    assert guesses(DepartmentCard("會計管理學系"))[0]["會管系"][0] == ("kuai4", "guan3", "xi4")


def test_guess_is_never_a_name_in_use():
    medical, _ = guesses(DepartmentCard("醫學檢驗學系", ("醫檢系",)), DepartmentCard("醫學系"))
    assert "檢驗系" in medical
    assert not {"醫學系", "醫檢系"} & medical.keys()


def test_guess_is_shared_only_by_departments_that_it_fits_about_as_well():
    first, second, third = guesses(*map(DepartmentCard, ("資訊工程學系", "資訊管理學系", "圖書資訊與檔案學系")))
    assert ["資訊系" in each for each in (first, second)] == [True, True]
    assert "資工系" not in second | third
