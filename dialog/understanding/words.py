"""What callers say besides names, in Taiwan and on the mainland. Only the sound counts, so one script serves both."""

from enum import Enum, auto


class Kind(Enum):
    YES = auto()
    NO = auto()
    WAIT = auto()
    REPEAT = auto()
    START_OVER = auto()
    HELP = auto()
    OPERATOR = auto()
    GOODBYE = auto()
    CHOICE = auto()
    TRANSFER = auto()
    """Asks to be put through."""
    NUMBER = auto()
    """Asks for the extension."""
    LEAD_IN = auto()
    """Promises more to come."""
    COURTESY = auto()
    """Means nothing here, and may end a turn."""
    TITLE = auto()
    DEPARTMENT = auto()
    ADDRESS = auto()
    """Part of a name with a title, such as 王主任."""
    DIGITS = auto()


COMMANDS = {
    Kind.YES: """
        是 是的 是啊 是是 是是是 對 對的 對啊 對呀 對對 對對對 對對對對 好 好的 好啊 好呀 好好 好好好 沒錯 沒問題
        可以 正確 就是他 就是這位 要 要的 需要
    """,
    Kind.NO: """
        不 不是 不是的 不是啦 不是不是 不是他 不對 不對不對 不太對 不要 不要了 不用 不用了 不必 不好 不行 不可以
        不需要 不正確 都不是 都不對 沒有 沒有了 錯 錯了 搞錯了 弄錯了 聽錯了 取消 不知道 不清楚 不曉得
    """,
    Kind.WAIT: "等等 等一下 等一等 等會 稍等 慢著",
    Kind.REPEAT: """
        重複 重複一次 重複一遍 再說一次 再說一遍 再講一次 再唸一次 再唸一遍 再一次 你說什麼 沒聽清楚 聽不清楚
    """,
    Kind.START_OVER: "重來 重新 重新來 重新開始 重新查詢 從頭 從頭來 從頭開始",
    Kind.HELP: "幫助 說明 使用說明 怎麼用 怎麼使用 怎麼說 求助",
    Kind.OPERATOR: "總機 總機人員 總機小姐 人工 人工服務 專人 專人服務 真人 接線生 接線員 話務員",
    Kind.GOODBYE: "再見 掰掰 沒事了 不找了",
}
LAST = -1
CHOICES = {
    0: "一 第一 第一個 第一位 前面那個 前面那位",
    1: "二 第二 第二個 第二位",
    2: "三 第三 第三個 第三位",
    LAST: "最後一個 最後一位 最後那個 後面那個 後面那位",
}
CARRIERS = {
    Kind.TRANSFER: """
        轉 請轉 轉接 請轉接 轉給 請接 接通 幫我轉 幫我接 幫我轉接 請幫我轉 請幫我接 請幫我轉接 麻煩轉 麻煩接
        麻煩轉接 幫忙轉 給我轉 給我接 我要轉 轉一下 接一下
    """,
    Kind.NUMBER: """
        幾號 多少 是幾號 是多少 的分機 的電話 的號碼 分機號碼 電話號碼 分機幾號 電話幾號 查詢 查一下 幫我查
        我要查 我想查 請查 告訴我 我想知道
    """,
    Kind.LEAD_IN: """
        喂 你好 您好 請 請問 請問一下 麻煩 麻煩你 麻煩您 幫我 幫忙 不好意思 對不起 那個 這個 就是 嗯 呃 的
        找 我找 我要 我想 我要找 我想找 我想要找 幫我找 我要找的是 我是說 我說的是 應該是 可不可以 能不能 是不是
        有沒有 有一位 分機 分機號 他是 他在
    """,
    Kind.COURTESY: """
        謝謝 謝謝你 謝謝您 感謝 麻煩了 一下 好嗎 可以嗎 在嗎 在不在 嗎 啊 喔 吧 那位 那一位 那一個 電話 辦公室 系辦
    """,
}
HONORIFICS = ("先生", "小姐", "女士", "老師")
"""Anyone may be called these."""
TITLES = ("教授", "主任", "院長", "所長", "組長", "秘書", "助教", "經理", "醫師", "醫生", "博士", "同學")
"""Recognised as titles even where no entry has them."""
DIGITS = {
    "ling2": "0", "yi1": "1", "yao1": "1", "er4": "2", "liang3": "2", "san1": "3",
    "si4": "4", "wu3": "5", "liu4": "6", "qi1": "7", "ba1": "8", "jiu3": "9",
}  # fmt: skip


def command_words() -> list[str]:
    return " ".join([*COMMANDS.values(), *CHOICES.values()]).split()


def carrier_words() -> list[str]:
    return [*" ".join(CARRIERS.values()).split(), *HONORIFICS, *TITLES]
