"""Plausible Taiwanese names. Any likeness to a person is chance."""

import random
from collections.abc import Iterator
from itertools import accumulate, islice

from data.directory import Term
from data.readings import read_name
from data.readings.surnames import COMMONEST

_SURNAMES = [*"".join(COMMONEST.split()), "歐陽", "張簡", *"單解查任葛華區仇翟覃"]
# Zipf's law, flattened at the top so that ten surnames cover about half of the people.
_SURNAME_SHARES = list(accumulate((rank + 3) ** -1.15 for rank in range(len(_SURNAMES))))
_FOR_MEN = (
    "志明俊建文宏家宇偉豪傑銘國冠承柏彥宗哲信智榮德正仁義忠永世聖凱翔賢威政昌嘉育元龍成安維博瑞祥興峰鴻"
    "耀振裕清泰達弘毅良勳霖廷軒恩睿浩子紹啟崇景光東平輝雄勇昆泓致晉立品皓昇朝長源隆富順健益民華慶坤展逸"
    "人中之亦仲佑倫光全兆克冬凡力勤千南友可同和善培基堯士大天守定宜寬尚岳峻川帆希庭康強彬復恆愷懷敬新方"
    "旭星春晨望本松格森楷樹武民江河治洋海淵濤炳煌然照燦理生田畢百盛知碩禮福秉程竹經群翰聰肇臣舜航英茂"
)
_FOR_WOMEN = (
    "淑美雅怡惠玲婷君芬慧佳麗秀娟宜欣華芳如玉珍敏儀雯琪萍靜文瑜涵鈺珮筱郁詩思嘉心庭萱蓉真婉貞鳳英月"
    "梅碧素瑩潔芸佩依伶妤曉蕙慈韻琳晴彤羽柔薇媛馨穎安恩亭品育姿秋香燕容蘭菁琇瑄璇蓁芝若語巧映孟"
    "丹乃云亞仙伊倩儷元冰凌卉可含品喬嘉圓夢妍妙姍娜婕嫻子宛寧小嵐幸彩念恬悅愛采昕昭晶曼書桂棠楚沛"
    "波清湘漢玟珊珠琦琴瑤璐瓊盈禎立紅純紫綺縵翠臻艾芷苑茜茹荷莉菊萌葳蓮蕾虹詠貝越逸金雁雨雪雲霞露青"
)
_GIVEN = [list(dict.fromkeys(characters)) for characters in (_FOR_MEN, _FOR_WOMEN)]
_GIVEN_SHARES = [list(accumulate(1 / (rank + 25) for rank in range(len(characters)))) for characters in _GIVEN]
_SINGLE_GIVEN_SHARE = 0.04


def endless_names(generator: random.Random) -> Iterator[str]:
    """Namesakes and homophones turn up by chance, as they do in life."""
    while True:
        [surname] = generator.choices(_SURNAMES, cum_weights=_SURNAME_SHARES)
        sex = generator.random() < 0.5
        length = 1 if generator.random() < _SINGLE_GIVEN_SHARE and len(surname) == 1 else 2
        yield surname + "".join(generator.choices(_GIVEN[sex], cum_weights=_GIVEN_SHARES[sex], k=length))


def invent_names(count: int, seed: int) -> list[Term]:
    """Each with its preferred reading alone."""
    names = islice(endless_names(random.Random(seed)), count)
    return [Term(name, read_name(name, surname=2 if len(name) == 4 else 1).readings[:1]) for name in names]
