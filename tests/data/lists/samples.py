"""One small list, which the tests write in many ways."""

from data.cards import Card

HEADER = ["姓名", "單位", "分機"]
ROWS = [
    ["王明", "資訊工程學系", "62501"],
    ["許功蓋", "資訊工程學系", "62502"],
    ["陳怡君", "註冊組", "0123"],
    ["會議室", "註冊組", "50120"],
]
CLEAN = [Card(name, department, (extension,)) for name, department, extension in ROWS]


def as_lines(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)
