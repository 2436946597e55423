import configparser
import re

import pytest
from lxml import etree

from app.errors import AppError
from app.pbx import configuration
from app.settings import Settings
from tests.app.server.running import load

SITE = {"listen": "192.0.2.20:5070", "allow": ["192.0.2.10"], "pbx": "192.0.2.10"}


@pytest.fixture
def printed(tmp_path):
    rows = "name,extension,listing\n王小明,62501,\n林志明,3301,\n陳淑芬,0912345678,\n李大同,8801,unlisted\n"
    (tmp_path / "list.csv").write_text(rows, encoding="utf-8")
    load("sqlite:///chahao.db", tmp_path / "list.csv")
    dialog = {"operator": "9", "closed_operator": "66701"}
    return lambda kind, **sip: configuration(kind, Settings(sip=SITE | sip, dialog=dialog))


def test_an_asterisk_trunk_with_the_fallback(printed):
    text = printed("asterisk", codecs=["PCMA"], ring_seconds=18)
    for line in ("contact = sip:192.0.2.20:5070", "allow = alaw", "match = 192.0.2.20", "context = from-chahao"):
        assert line in text.splitlines()
    assert "Dial(PJSIP/${WANTED},18)\n same => n,Dial(PJSIP/failed-${WANTED}@chahao,10)" in text
    assert re.findall(r"exten => (\S+?),1", text) == ["100", "9", "66701", "0912345678", "_3XXX", "_6XXXX"]
    configparser.ConfigParser(strict=False, interpolation=None).read_string(text)


def test_an_asterisk_extension_does_not_give_the_password_away(printed):
    text = printed("asterisk", user="200", password="sesame", transfer="bridge", srtp="required")
    assert "sesame" not in text and "from-chahao" not in text
    assert {"username = 200", "media_encryption = sdes", "context = internal"} <= set(text.splitlines())


@pytest.mark.parametrize("sip", [{"pbx_transport": "tcp"}, {"user": "200"}])
def test_freeswitch_is_xml_whose_transfers_reach_only_the_offices_numbers(printed, sip):
    tree = etree.fromstring(f"<all>{printed('freeswitch', **sip)}</all>")
    pattern = tree.find(".//extension[@name='extensions']/condition").get("expression")
    numbers = ("62501", "3302", "0912345678", "0900000000", "8801", "625010")
    assert [number for number in numbers if re.search(pattern, number)] == ["62501", "3302", "0912345678"]
    assert "failed-$1" in tree.xpath(".//action[@application='bridge']/@data")[-1]


def test_the_command_works_before_any_import(chahao):
    result = chahao("pbx", "asterisk", "--number", "555")
    assert result.returncode == 0 and "exten => 555,1" in result.stdout and "directory is empty" in result.stdout


def test_a_context_cannot_carry_more_configuration():
    with pytest.raises(AppError, match="--context"):
        configuration("asterisk", Settings(), context="a]\n[b")
