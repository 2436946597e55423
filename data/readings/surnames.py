"""Which names are people's, and how their surnames are read."""

import re

from data.readings.folding import simplify
from data.readings.usage import parse_table

# Where a surname is not read as the everyday word is. Callers often use the everyday reading anyway.
SURNAME_READINGS = parse_table("""
    曾=zeng1 單=shan4 解=xie4 仇=qiu2 區=ou1 查=zha1 朴=piao2/pu2 樂=yue4/le4 翟=zhai2 繆=miao4 覃=qin2/tan2
    華=hua4 蓋=ge3 燕=yan1 卜=bu3 任=ren2 葛=ge3 紀=ji3/ji4 粘=nian4/nian2 沈=shen3 肖=xiao1 寧=ning4/ning2
    甯=ning4/ning2 秘=bi4 種=chong2 召=shao4 都=du1 應=ying1 曲=qu1 那=na1 過=guo1 哈=ha3 相=xiang4 薄=bo2
    褚=chu3 闞=kan4 員=yun4 折=she2/she4 祭=zhai4 句=gou1 能=nai4 隗=wei3/kui2 郇=xun2/huan2 占=zhan1 么=yao1
    重=chong2 藏=zang4 繁=po2 佴=nai4 乜=nie4 浣=huan4 贠=yun4 六=lu4 尉=wei4/yu4 宓=mi4/fu2 諶=chen2/shen4 炅=gui4
    眭=sui1 洗=xian3 蔚=yu4/wei4 於=yu1 黑=he4 莘=shen1/xin1 牟=mou2/mu4 迮=ze2 訾=zi1 鈄=tou3 賁=ben1 厙=she4
    晟=cheng2 少=shao4 干=gan1 冠=guan4 興=xing1 要=yao1 郗=xi1/chi1 逄=pang2 佘=she2 朝=chao2 降=jiang4 茆=mao2
    尉遲=yu4-chi2 万俟=mo4-qi2 長孫=zhang3-sun1 令狐=ling2-hu2 澹臺=tan2-tai2 單于=chan2-yu2 諸葛=zhu1-ge3
""")
COMMONEST = """
    陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅高潘簡朱鍾游彭詹胡施沈余盧梁趙顏柯翁魏孫戴
    范方宋鄧杜傅侯曹薛丁卓阮馬董溫唐藍石蔣古紀姚連馮歐程湯黎田康姜白汪鄒尤巫鐘龔嚴韓袁金童陸夏柳涂邵錢
"""
"""About a hundred, in their order in Taiwan."""
_OTHERS = """
    伍倪于譚駱熊任甘秦顧毛章史官萬俞雷粘饒闕凌崔尹孔辛武辜陶段龍韋葛池孟褚殷麥賀賈莫文管關向包丘梅華利裴
    樊房全佘左花魯安鮑郝穆塗邢蒲成谷常閻練盛鄔耿聶符申祝繆陽解曲岳齊籃應單舒畢喬龎龐翟牛鄞留季覃卜項凃喻
    商滕焦車買虞苗戚牟雲巴力艾樂臧司樓費屈宗幸衛尚靳祁諶桂沙欒宮路刁時瞿柴柏鄺談查霍隋閔竇松吉甯遲儲風釋
    仲冉湛卞仇匡東荊婁伊蒙萊鞠席閩昌姬寧肖付閆易賁苑奚叢卿藺冼麻區朴蓋燕宣郁明蘭狄米貝計茅杭諸支干景束郜
    薄印宿懷從索咸屠胥聞黨貢勞扶宰酈雍桑濮壽邊扈冀浦農別晏茹習容慎戈庾居衡步都滿弘國寇廣沃蔚越師鞏晁勾敖
    冷那曠豐巢相后紅權逯益桓邰鄢鄂佟岑廉郎鳳酆元平和祖伏於惠甄封芮井富烏弓牧隗山宓班仰秋暴鈕裘嵇滑榮荀羊
    鈄厲戎幽韶郗闞員召哈種過占强強水昝經鹿原初遊範況來海修欽晉楚南茆銀展揭荆
    逄眭迮訾厙佴乜贠炅尉仉笪殳夔羋亓禚郄郤蒯芶苟惲綦隆蹇仝琚郅禹亢雒冒栗戢漆佀姒麴
"""
_COMPOUND = (
    "歐陽 司馬 司徒 上官 諸葛 東方 皇甫 尉遲 公孫 慕容 長孫 宇文 夏侯 令狐 万俟 澹臺 單于 端木 南宮 軒轅 鍾離 聞人"
)

_COMMON = frozenset(simplify("".join(COMMONEST.split())))
_SINGLE = _COMMON | frozenset(simplify("".join(_OTHERS.split())))
_ONLY_SURNAMES = frozenset(simplify("陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐蘇呂蕭潘朱彭詹沈盧趙魏孫鄧曹馮"))
_ALSO_WORDS = frozenset(key for key in SURNAME_READINGS if len(key) == 1) - _SINGLE
"""Surnames that far more often start a word: 秘書長, 重症科, 六號門."""
_COMPOUNDS = frozenset(simplify(_COMPOUND).split())
_HAN_NAME = re.compile("[^\x00-\x3e\x40-\x7f]{2,4}")
_PLACE = re.compile(
    simplify("(室|處|組|系|所|館|部|課|股|辦|廳|院|局|隊|站|櫃|線|場|機|校|區|樓|店|診|櫃台|中心|公司|傳真|宿舍)$")
)
# These end given names too, so they mark a place only after a rare surname: 王建科, but 皮膚科.
_PERHAPS_PLACE = re.compile(simplify("(科|台|房|會|社|班|庫|門|廠|園|衛|務|口)$"))
_IN_NO_NAME = re.compile(simplify("(?<=.)[樓號層村症修衣板員師費證券書理訊詢務程檢驗備]"))


def surname_length(name: str, *, person: bool | None = None) -> int:
    """0 for a room or a service. Unless `person` says, that is judged from the name's shape."""
    key = simplify(name)
    if person is False or (person is None and not _looks_personal(key)) or key[:1].isascii():
        return 0
    # Four characters are a compound surname, or a husband's before one's own: 陳林美玉.
    double = len(key) == 4 and _is_double(key)
    return 2 if len(key) > 2 and (key[:2] in _COMPOUNDS or double) else 1


def is_common_surname(character: str) -> bool:
    return simplify(character) in _COMMON


def _looks_personal(key: str) -> bool:
    if not _HAN_NAME.fullmatch(key) or _PLACE.search(key):
        return False
    if len(key) > 2 and key[:2] in _COMPOUNDS:
        return True
    if len(key) == 4:
        return _is_double(key)
    if key[0] in _ALSO_WORDS:
        return len(key) == 3 and not (_PERHAPS_PLACE.search(key) or _is_word(key[:2]) or _IN_NO_NAME.search(key))
    return key[0] in _COMMON or (key[0] in _SINGLE and not _PERHAPS_PLACE.search(key))


def _is_double(key: str) -> bool:
    """陳林美玉, and 靳曾可安 too, where the second is a surname that is hardly anything else."""
    if key[0] in _COMMON and key[1] in _COMMON:
        return True
    return key[0] in _SINGLE and key[1] in _ONLY_SURNAMES and not _is_word(key[:2])


def _is_word(key: str) -> bool:
    from pypinyin.phrases_dict import phrases_dict

    return key in phrases_dict
