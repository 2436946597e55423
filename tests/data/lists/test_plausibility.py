import pytest

from data.errors import DataError

NAMES = ["張文華", "李淑美", "王志明", "陳怡君", "林家豪", "黃雅婷", "吳俊傑", "劉佳玲", "蔡宗翰", "楊惠如"]


def listed(header, row):
    return header + "\n" + "".join(row.format(name=name, n=n) + "\n" for n, name in enumerate(NAMES, 1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed("姓名,電話,話機", "{name},07-5550123,31{n}"), "one number 075550123.*--column extension=話機"),
        (listed("序,姓名,單位,話機", "{n},{name},會計室,31{n}"), "no extensions.*--column extension=話機"),
        (listed("姓名,分機", "{name},"), "no extensions"),
        (listed("Number,Name,Desk", "{n},{name},31{n}"), "rows' numbers.*--column extension=Desk"),
        (listed("姓名,分機", "{name},0755501233100{n}"), "run together"),
        (listed("姓名,同仁,分機", "E1000{n},{name},31{n}"), "E10001 is a number or a code.*--column name=同仁"),
        (listed("姓名,分機", "u{n}@example.org,31{n}"), "is an address"),
        (listed("姓名,分機", "會計室{name},31{n}"), "two things run together"),
        (listed("name,ext", "{name},31{n}").encode().decode("cp1252", "ignore"), "wrong encoding"),
        (listed("Name,Ext", "???,31{n}"), "Export-Csv -Encoding UTF8"),
        (listed("姓名,分機", "{name[0]},31{n}"), "only surnames"),
        (listed("家姓,名字,分機", "{name[0]},{name[1]}{name[2]},31{n}"), "lack their surnames.*surname=家姓"),
        (listed("姓名,單位,分機", "會計室,{name},31{n}"), "swap the two"),
        (listed("姓名,分機", "專員,31{n}"), "every entry is called 專員"),
        (listed("姓名,職稱,同仁,分機", ",專員{n},{name},31{n}"), "names is empty.*name=同仁"),
    ],
    ids=range(15),
)
def test_list_that_is_unlike_a_phone_list_is_stopped_unless_it_is_right(read, text, message):
    with pytest.raises(DataError, match=f"(?s){message}.*--as-is"):
        read(text)
    assert read(text, as_is=True).cards


def test_gravest_warning_comes_first(read):
    found = read(listed("姓名,分機,備註", "{name},31{n:02},") + "John,3120,\n周文彬,320,\n")
    assert ["周文彬 (320) is not of 4 digits" in found.notices[0], "John" in found.notices[1]] == [True, True]
    assert found.notices[2].startswith("columns not used")


@pytest.mark.parametrize(
    "text",
    [
        listed("姓名,分機", "{name},31{n:02}") + "總機,9\n305室,3305\n1999專線,1999\n高雄辦事處,07-5550123\n",
        "姓名,分機\n張文華,310\n李淑美,310\n王志明,310\n",
        listed("name,extension", "{name},{n}"),
    ],
)
def test_ordinary_list_passes_without_a_word(read, text):
    assert read(text).notices == []
