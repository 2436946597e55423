import pytest

from data.cards import DepartmentCard
from data.short_names import propose_short_name, propose_short_names


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("資訊工程學系", "資工系"),
        ("外國語文學系", "外文系"),
        ("財務金融學系", "財金系"),
        ("電機工程學系", "電機系"),
        ("中國文學系", "中文系"),
        ("學生事務處", "學務處"),
        ("生活輔導組", "生輔組"),
        ("资讯管理学研究所", "资管所"),
        ("生物醫學工程學系", "醫工系"),
        ("課外活動指導組", "課指組"),
        ("計算機及資訊網路中心", "計中"),
        ("第一會議室", None),
        ("新陳代謝科", None),
        ("市立聯合醫院", None),
        ("數學系", None),
        ("教務處", None),
        ("EMBA辦公室", None),
        ("圖書館", None),
    ],
)
def test_proposal(name, short):
    assert propose_short_name(name) == short


def test_no_proposal_where_it_would_mean_two_or_one_was_given():
    cards = [DepartmentCard(name) for name in ("資訊工程學系", "資料工程學系", "生活輔導組")]
    assert propose_short_names([*cards, DepartmentCard("學生事務處", ("學務",))]) == {"生活輔導組": "生輔組"}
