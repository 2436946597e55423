"""What custom has settled about short names, in Taiwan and on the mainland. Every table is by Simplified key."""

from data.readings.folding import simplify
from data.units.wording import word_set

CONTRACTIONS = word_set("""
    資工 資管 資科 資傳 資安 資網 電資 電通 電信 電物 電算 計網 計資 網媒 網管 圖資 化工 化材 材化 環工 環科 環安 環保
    環安衛 醫工 醫技 醫檢 醫管 醫放 醫務 工管 工工 工設 工科 工教 工安 機電 動機 航太 航管 河工 營建 生科 生技 生化
    生醫 生工 生機 生傳 生資 農化 農經 農工 食科 食安 食營 動科 植病 地科 地環 海科 應數 應化 應物 應力 應外 應英 應日
    應中 中文 外文 英文 日文 台文 華文 法文 德文 俄文 韓文 西文 企管 國企 國貿 財金 財管 財稅 財法 財會 財經 會資 經管
    風管 運管 交管 餐管 餐旅 休管 科管 科法 公行 公衛 公關 公管 社工 社福 社教 社科 社保 大傳 廣電 視傳 商設 數媒 都計
    特教 幼教 幼保 師培 教心 心輔 諮輔 課指 生輔 住輔 住服 僑輔 就輔 職發 衛保 學務 研發 教發 教資 產學 國合 國發 校安
    性平 物治 職治 語治 臨醫 臨藥 家醫 職醫 核醫 放腫 血腫 神內 神外 心內 心外 胸外 整外 普外 感控 感管 院感 人資 人發
    品管 品保 質檢 質管 質控 客服 法務 採購 生管 物管 資材 職安 勞安 風控 內控 內審 投資 運維 產研 技服 售後 行管 政風
    文資 觀傳 經發 都發 工務 民政 學工 研工 招生 招就 統戰 紀檢 國資 基建 科研 外事 信管 軟工 計科 馬列 繼教 成教 網信
""")
"""Two or three characters that are words in their own right, wherever a name has them in order."""

FAVOURITES = word_set("醫工系 醫技系 計中 環安中心 管院 馬院 紀委 黨辦 校辦 研院 校長室 院長室")
"""Short names that are the usual one for any name that gives them, though another would be more regular."""

STANDING_ALONE = word_set("""
    電機 機械 土木 材料 電子 光電 水利 資源 測量 建築 護理 園藝 航太 森林 大氣 地質 地理 昆蟲 獸醫 戲劇 海洋 通訊 紡織
    輪機 造船 觀光 新聞 廣告 統計 會計 保險 行銷 物流 營養 校友 推廣 通識 語言 育成 招生 國際 後勤 市場 急診 檢驗 病理
""")
"""Subjects that are known by this one word: 電機工程學系 is 電機系."""

KNOWN_BY_SECOND = word_set(
    "事務 語文 業務 計算 遺傳 媒體 文物 太空 保險 設施 檢驗 技術 財務 商務 衛生 貿易 經濟 醫藥 中藥"
)
"""Words that may be shortened to their second character."""

EMPTY_WORDS = word_set("""
    工程 管理 科學 技術 科技 研究 發展 教育 服務 事務 應用 工作 綜合 業務 行政 系統 一般 國立 活動 醫學 產業 學 暨 科
""")
"""They say little alone, so a short name takes at most one character of each."""

KINDS = {
    simplify(kind): tuple(shorter.split())
    for kind, shorter in {
        "學系": "系",
        "研究所": "所",
        "研究院": "院",
        "研究室": "室",
        "學院": "學院 院",
        "辦公室": "辦 室 辦公室",
        "委員會": "會 委員會",
        "事業部": "部 事業部",
        "小組": "組 小組",
        "學位學程": "學程",
        "碩士學位學程": "學程 所",
        "博士學位學程": "學程",
        "學士學位學程": "學程",
        "碩士班": "所 碩士班",
        "博士班": "所 博士班",
        "在職專班": "專班",
        "碩士在職專班": "專班 碩專班",
    }.items()
}
"""What a kind of unit is called in a short name, where that is not its own word."""

AFTER_ONE_CHARACTER = {
    simplify(kind): tuple(shorter.split())
    for kind, shorter in {
        "研究所": "研所",
        "研究院": "研院",
        "院": "院",
        "學院": "院",
        "中心": "中",
        "辦公室": "辦",
        "委員會": "委會 委",
    }.items()
}
"""藝研所, 管院, 計中, 黨辦 and 紀委 keep one character of the subject."""

OTHER_NAMES = {
    simplify(subject): tuple(names.split())
    for subjects, names in {
        "人力資源 人力資源管理 人資": "人事 人資",
        "人事": "人資",
        "主計": "會計",
        "會計": "主計 財務",
        "財務": "會計",
        "計算機 電子計算機 計算機與網路 計算機及資訊網路 資訊 資訊網路 資訊與網路": "電算 計算機",
        "衛生保健": "保健",
        "資訊技術": "資訊",
        "信息技術": "信息",
    }.items()
    for subject in subjects.split()
}
"""Subjects that offices name differently, so that a caller may well use another's word."""

MEDICAL_SUBJECTS = word_set("""
    內 外 骨 眼 牙 兒 婦 產 婦產 小兒 皮膚 泌尿 精神 神經 復健 麻醉 急診 家醫 中醫 耳鼻喉 放射 檢驗 病理
    藥劑 營養 核醫 腫瘤
""")
"""Callers say 科 of these, though a large hospital has made them a 部."""
