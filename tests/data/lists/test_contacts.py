import base64
import quopri

import pytest

from data.cards import Card
from data.errors import DataError
from tests.data.lists.samples import CLEAN, ROWS


def vcard(*lines, version="3.0"):
    return "\r\n".join(["BEGIN:VCARD", f"VERSION:{version}", *lines, "END:VCARD", ""])


def in_base64(text):
    return base64.b64encode(text.encode()).decode()


def test_vcard_3(read):
    cards = [vcard(f"FN:{n}", f"ORG:某某大學;{d}", f"TEL;TYPE=WORK:06-2757575#{e}") for n, d, e in ROWS]
    found = read("".join(cards))
    assert found.cards == CLEAN
    assert found.notices == []


def test_vcard_4_with_folded_lines_and_telephone_uris(read):
    cards = [
        vcard(
            f"FN:{n[0]}\r\n {n[1:]}",
            f"ORG:{d}",
            f'TEL;VALUE=uri;TYPE="work,voice":tel:+886-6-2757575;ext={e}',
            version="4.0",
        )
        for n, d, e in ROWS
    ]
    assert read("".join(cards)).cards == CLEAN


@pytest.mark.parametrize("charset", ["UTF-8", "BIG5"])
def test_vcard_2_in_quoted_printable(read, charset):
    def line(name, value):
        encoded = quopri.encodestring(value.encode(charset)).decode()
        return f"{name};CHARSET={charset};ENCODING=QUOTED-PRINTABLE:{encoded[:3]}=\r\n{encoded[3:]}"

    cards = [vcard(line("N", f"{n[0]};{n[1:]};;;"), line("ORG", d), f"TEL;WORK:{e}", version="2.1") for n, d, e in ROWS]
    assert read("".join(cards)).cards == CLEAN


def test_vcard_from_a_phone(read):
    card = vcard(
        *("N:曾;樂;;;", "FN:樂 曾", "NICKNAME:小樂,阿樂", "TITLE:組長", "ORG:某某大學;教務處;註冊組"),
        *("X-PHONETIC-LAST-NAME:ㄗㄥ", "X-PHONETIC-FIRST-NAME:ㄩㄝˋ", "PHOTO;ENCODING=b:AAAA\r\n BBBB"),
        *("TEL;TYPE=CELL:0900000000", "TEL;TYPE=HOME:2222222", "TEL;TYPE=WORK,FAX:50129", "item1.TEL:50120"),
    )
    assert read(card).cards == [Card("曾樂", "註冊組", ("50120",), "組長", ("小樂", "阿樂"), "zeng1 yue4", ("教務處",))]


def test_vcard_that_is_cut_short(read):
    with pytest.raises(DataError, match="card 2 has no END:VCARD"):
        read(vcard("FN:王明", "TEL:1") + "BEGIN:VCARD\nFN:李")


def test_problem_is_placed_by_card(read):
    with pytest.raises(DataError, match="card 2: 'none yet' is not an extension"):
        read(vcard("FN:王明", "TEL:1") + vcard("FN:李華", "TEL:none yet"))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_ldif(read, end):
    people = [
        f"dn: uid=u{e},ou=People,dc=example\ncn: Someone\ncn;lang-zh:: {in_base64(n)}\nou: {d}\ntelephoneNumber: {e}\n"
        for n, d, e in ROWS
    ]
    branch = "dn: ou=People,dc=example\nobjectClass: organizationalUnit\nou: People\n"
    found = read("\n".join(["# exported\nversion: 1\n", branch, *people]).replace("\n", end))
    assert found.cards == CLEAN
    assert found.notices == []


def test_ldif_from_active_directory(read):
    text = (
        "dn: CN=明 王,OU=註冊組,DC=example\nchangetype: add\ncn: 明 王\nsn: 王\ngivenName: 明\ntitle: 組長\n"
        "telephoneNumber: 06-2757575\nipPhone: 50120\nphysicalDeliveryOfficeName: 行政大樓\nobjectGUID:: /////w==\n"
    )
    assert read(text).cards == [Card("王明", "註冊組", ("50120",), "組長", related=("行政大樓",))]


def test_ldif_does_not_fetch_what_a_value_points_to(read, tmp_path):
    (tmp_path / "title").write_text("主任")
    found = read(f"dn: cn=a\ncn: 王明\ntelephoneNumber: 1\ntitle:< {(tmp_path / 'title').as_uri()}\n")
    assert found.cards == [Card("王明", "", ("1",))]


def test_damaged_ldif(read):
    with pytest.raises(DataError, match="record 2 is not valid LDIF"):
        read("dn: cn=a\ncn: 王明\ntelephoneNumber: 1\n\ndn: cn=b\nno colon here\n")
