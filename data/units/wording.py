"""How a unit's name is built: words that give its subject, and then the kind of unit. All is by Simplified key."""

import re
from collections.abc import Iterator
from functools import cache

from data.readings.folding import simplify

Span = tuple[int, int]
"""Where a word starts and ends."""


def word_set(table: str) -> frozenset[str]:
    return frozenset(simplify(table).split())


_KINDS = """
    碩士在職專班 在職專班 碩士學位學程 博士學位學程 學士學位學程 學位學程 學程 碩士班 博士班 研究所 研究院 研究室
    辦公室 委員會 實驗室 事業部 學系 學院 中心 小組 系 所 處 組 室 部 科 課 股 局 署 館 院 隊 廳 站 會 廠
"""
_NAME = re.compile(f"(?P<subject>.+?)(?P<kind>{'|'.join(simplify(_KINDS).split())})?")
_CONJUNCTION = re.compile("[暨与及、]|(?<=..)和(?=..)")
_LONG_WORDS = word_set("""
    計算機 多媒體 新媒體 半導體 微生物 原住民 研究生 大學部 圖書館 博物館 實驗室 新生兒 青少年 耳鼻喉 內分泌 不動產
    房地產 物聯網 互聯網 大數據 供應鏈 自動化 信息化 國際化 數位化 數字化 東南亞 俄羅斯 西班牙 阿拉伯 土耳其 斯拉夫
    馬克思 華語文 僑外生 外籍生 留學生 本科生 畢業生 離退休 共青團 董事長 總經理 副校長 放射線 寄生蟲 高分子 跨領域
    微電子 光電子 勞動力 消費者 投資人 幼兒園 中醫藥 衍生性 體育館
""")
# These settle where the words of a subject with an odd number of characters begin.
_COMMON_WORDS = word_set("""
    工程 管理 科學 技術 科技 研究 發展 教育 服務 事務 醫學 資訊 信息 設計 應用 國際 生物 安全 衛生 行政 資源 環境 文化
    語文 文學 經濟 政治 社會 法律 藝術 傳播 輔導 學生 中國 台灣 臨床 健康 物理 化學 材料 電子 系統 產業 工作 保健 治療
""")
_WORD_ENDINGS = frozenset(simplify("學生物品性式化語文科部者員業力"))
_SEGMENTATION_MARGIN = 0.5


def subject_and_kind(key: str) -> tuple[str, str]:
    """The kind is empty where the name does not end in one."""
    match = _NAME.fullmatch(key)
    subject, kind = (match["subject"], match["kind"] or "") if match else (key, "")
    # 生命科學系 and 社會科學院 have one 學 for both.
    shared = kind in ("学系", "学院") and subject[-1] + "学" in _COMMON_WORDS and subject[-2:] not in _COMMON_WORDS
    return subject + "学" * (shared and len(subject) > 2), kind


def segmentations(subject: str) -> Iterator[tuple[list[Span], float]]:
    """The likely ways to cut it into words, less its conjunctions, each with how much worse it is than the best.

    Nearly every word in such a name has two characters, so no dictionary is needed but for the exceptions.
    """
    conjunctions = {match.start() for match in _CONJUNCTION.finditer(subject)}

    @cache
    def cuts(start: int) -> list[tuple[list[Span], float]]:
        if start == len(subject):
            return [([], 0.0)]
        if start in conjunctions:
            return cuts(start + 1)
        found = [
            ([(start, end), *rest], _word_cost(subject[start:end]) + cost)
            for end in range(start + 1, min(start + 3, len(subject)) + 1)
            if conjunctions.isdisjoint(range(start, end))
            for rest, cost in cuts(end)
        ]
        return sorted(found, key=lambda cut: cut[1])[:3]

    best = cuts(0)[0][1]
    return ((words, cost - best) for words, cost in cuts(0) if words and cost - best <= _SEGMENTATION_MARGIN)


def _word_cost(word: str) -> float:
    if len(word) == 2:
        return 0.4 if word in _COMMON_WORDS else 1.0
    if word in _LONG_WORDS:
        return 0.4
    if len(word) == 1:
        return 1.0 if word in _WORD_ENDINGS else 1.8
    return (1.3 if word[:2] in _COMMON_WORDS else 1.8) if word[-1] in _WORD_ENDINGS else 2.6
