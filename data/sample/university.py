"""Writes the sample directory: a fictional Taiwanese university with 1,275 names and departments."""

import random
from collections.abc import Iterator
from itertools import count, cycle

from data.cards import Card, DepartmentCard
from data.lists.writing import write_list
from data.sample import SAMPLE_DIRECTORY
from data.sample.names import endless_names

KEYWORDS = 1275
SEED = 1998

_ACADEMIC = """
    資訊工程學系=資工系 電機工程學系=電機系 機械工程學系=機械系 化學工程學系=化工系 土木工程學系=土木系
    材料科學及工程學系=材料系 環境工程學系=環工系 航空太空工程學系=航太系 生物醫學工程學系=醫工系 建築學系=建築系
    都市計劃學系=都計系 工業設計學系=工設系 中國文學系=中文系 外國語文學系=外文系 歷史學系=歷史系 台灣文學系=台文系
    音樂學系=音樂系 數學系= 物理學系=物理系 化學系= 地球科學系=地科系 生命科學系=生科系 企業管理學系=企管系
    會計學系=會計系 統計學系=統計系 財務金融學系=財金系 資訊管理學系=資管系 交通管理科學系=交管系 經濟學系=經濟系
    政治學系=政治系 法律學系=法律系 心理學系=心理系 大眾傳播學系=大傳系 醫學系= 護理學系=護理系 藥學系=
    物理治療學系=物治系 醫學檢驗暨生物技術學系=醫技系 教育研究所=教育所 藝術研究所=藝研所
"""
_ADMINISTRATIVE = """
    秘書室= 教務處= 學生事務處=學務處 總務處= 研究發展處=研發處 國際事務處=國際處 人事室= 主計室=會計室 圖書館=
    計算機與網路中心=計網中心,電算中心 體育室= 註冊組= 課務組= 生活輔導組=生輔組 住宿服務組=住服組 出納組=
    營繕組= 衛生保健組=衛保組 校友聯絡中心=校友中心 推廣教育中心=推廣中心
"""
_PARTS = {"教務處": "註冊組 課務組", "學生事務處": "生活輔導組 住宿服務組 衛生保健組", "總務處": "出納組 營繕組"}
# By the name of the entry that deals with them, which for most is a department's own line.
_DUTIES = {
    "註冊組": "成績單 在學證明 學生證 休學 畢業證書",
    "課務組": "選課 加退選 教室借用",
    "生活輔導組": "獎學金 就學貸款 兵役",
    "住宿服務組": "宿舍 租屋",
    "衛生保健組": "健康檢查 學生保險",
    "出納組": "學費 繳費 退費 薪資",
    "營繕組": "報修 水電 冷氣",
    "駐警隊": "停車證",
    "借還書櫃台": "借書 還書",
}
_BUILDINGS = ("格致樓", "博雅樓", "明德樓", "勤學樓", "至善樓")
_HEADS = {"系": "系主任", "所": "所長", "處": "處長", "館": "館長", "組": "組長"}
_FACULTY = ("教授", "教授", "教授", "副教授", "副教授", "助理教授", "助理教授", "講師", "助教", "秘書")
_STAFF = ("專員", "組員", "組員", "助理", "秘書")

# One of each thing that makes a directory hard. Each has its extension from its department's block.
_SHOWPIECES = (
    Card("王小明", "資訊工程學系", title="教授"),
    Card("林志明", "電機工程學系", title="副教授"),
    Card("陳怡君", "外國語文學系", title="教授"),  # Three namesakes.
    Card("陳怡君", "會計學系", title="助教"),
    Card("陳怡君", "註冊組", title="組員"),
    Card("江美玲", "化學系", title="教授"),  # Homophones.
    Card("姜美玲", "歷史學系", title="副教授"),
    Card("汪小明", "物理學系", title="講師"),  # One tone from 王小明.
    Card("王明", "數學系", title="教授"),  # The start of a longer name.
    Card("王明華", "經濟學系", title="教授"),
    Card("曾淑薇", "音樂學系", title="教授"),  # Read otherwise as a surname, and in Taiwan.
    Card("單國樂", "法律學系", title="副教授", reading="shan4 guo2 le4"),
    Card("歐陽文峯", "建築學系", title="教授"),
    Card("John Miller", "外國語文學系", title="講師", aliases=("米約翰",)),
    Card("高天成", "秘書室", title="校長", listing="transfer_only"),
    Card("何靜宜", "人事室", title="專員", listing="unlisted"),
    Card("EMBA辦公室", "企業管理學系"),
    Card("校安中心", "學生事務處", aliases=("教官室",)),
    Card("失物招領", "生活輔導組"),
    Card("借還書櫃台", "圖書館", aliases=("流通櫃台",)),
    Card("網路報修", "計算機與網路中心"),
    Card("駐警隊", "總務處", aliases=("警衛室",)),
)


def _departments(table: str) -> list[DepartmentCard]:
    items = (item.split("=") for item in table.split())
    parents = {part: parent for parent, parts in _PARTS.items() for part in parts.split()}
    return [
        DepartmentCard(name, tuple(filter(None, aliases.split(","))), parent=parents.get(name, ""))
        for name, aliases in items
    ]


def invent_university(seed: int = SEED) -> tuple[list[Card], list[DepartmentCard]]:
    generator = random.Random(seed)
    academic, administrative = _departments(_ACADEMIC), _departments(_ADMINISTRATIVE)
    departments = academic + administrative
    names = _new_names(generator)
    cards = [Card(department.name, department.name) for department in departments] + list(_SHOWPIECES)
    cards += [Card(next(names), d.name, title=_HEADS.get(d.name[-1], "主任")) for d in departments]
    while len({card.name for card in cards}) < KEYWORDS:
        units, titles = (academic, _FACULTY) if generator.random() < 0.8 else (administrative, _STAFF)
        cards.append(Card(next(names), generator.choice(units).name, title=generator.choice(titles)))

    cards = [card._replace(duties=tuple(_DUTIES.get(card.name, "").split())) for card in cards]
    numbered = []
    for block, department, building in zip(count(625), departments, cycle(_BUILDINGS)):
        members = [card for card in cards if card.department == department.name]
        numbered += [c._replace(extensions=(f"{block}{n:02}",), related=(building,)) for n, c in enumerate(members)]
    # One person in two departments.
    numbered.append(next(card for card in numbered if card.name == "林志明")._replace(department="生物醫學工程學系"))
    return numbered, departments


def _new_names(generator: random.Random) -> Iterator[str]:
    reserved = {card.name for card in _SHOWPIECES}
    return (name for name in endless_names(generator) if name not in reserved)


if __name__ == "__main__":
    write_list(SAMPLE_DIRECTORY, *invent_university())
