"""`chahao sync` against a real LDAP server."""

import json
import socket
from pathlib import Path

import pytest

from data.sample.names import invent_names
from tests.data.slapd import (
    BASE,
    PAGER,
    PASSWORD,
    SIZE_LIMIT,
    VISITOR,
    as_ldif,
    free_ports,
    running_slapd,
)
from tests.telephony import peers

PEOPLE = f"ou=People,{BASE}"
NAMES = [name.text for name in invent_names(3 * SIZE_LIMIT, seed=3)]
RECORDS = [
    as_ldif(PEOPLE, objectClass="organizationalUnit", ou="People"),
    *(
        as_ldif(
            f"uid=u{n},{PEOPLE}",
            objectClass=["inetOrgPerson", "extensibleObject"],
            cn=[f"User {n}", name],
            sn=name[0],
            ou=["People", "註冊組"],
            telephoneNumber=f"+886 2 5550 0100 x{2100 + n}",
            roomNumber=str(7100 + n),
            employeeType="專員",
            userAccountControl="514" if n == 1 else "512",
        )
        for n, name in enumerate(NAMES)
    ),
]


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    return peers.certificate(tmp_path_factory.mktemp("certificate"))


@pytest.fixture(scope="module")
def urls(tmp_path_factory, certificate):
    with running_slapd(tmp_path_factory.mktemp("slapd"), RECORDS, certificate) as found:
        yield found


@pytest.fixture
def sync(run, urls, certificate):
    def sync(*flags, password=PASSWORD, columns="", **settings):
        Path("password").write_text(password + "\n", encoding="utf-8")
        usual = {"source": urls[1], "base": BASE, "user": PAGER, "password_file": "password", "page_size": 20}
        settings = usual | {"tls_authority": str(certificate[0])} | settings
        lines = [f"{name} = {json.dumps(value)}" for name, value in settings.items()]
        Path("chahao.toml").write_text("\n".join(["[sync]", *lines, f"columns = {{{columns}}}"]))
        return run("sync", *flags)

    return sync


@pytest.mark.parametrize("scheme", [0, 1], ids=["StartTLS", "ldaps"])
def test_everyone_is_read_past_the_size_limit(run, sync, urls, scheme):
    assert f"{len(NAMES)} added" in sync(source=urls[scheme]).out
    entries = run("list", "--json").json
    assert [(e["name"], e["department"], e["extension"]) for e in entries] == [
        (name, "註冊組", str(2100 + n)) for n, name in enumerate(NAMES)
    ]
    assert [entry["name"] for entry in entries if entry["listing"] == "unlisted"] == [NAMES[1]]
    assert "already matches" in sync(source=urls[scheme]).out


def test_attributes_are_mapped(sync):
    added = sync("--json", "--dry-run", columns='extension = ["pager", "roomNumber"], title = "employeeType"').json[
        "added"
    ]
    assert (added[0]["extension"], added[0]["title"], added[1]["listing"]) == ("7100", "專員", "unlisted")
    assert not Path("chahao.db").exists()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"user": VISITOR}, "stopped after 25 entries (sizeLimitExceeded)"),
        ({"filter": "(uid=nobody)"}, "it has no entries"),
        ({"filter": "(uid=u1*)"}, "it would remove 64"),
        ({"filter": "uid=("}, "not an LDAP filter"),
        ({"base": f"ou=Nobody,{BASE}"}, "check sync.base"),
        ({"password": "hunter2"}, "invalidCredentials"),
        ({"password": ""}, "must hold one line"),
        ({"password_file": "absent"}, "cannot be read"),
        ({"tls_authority": ""}, "certificate is not trusted"),
        ({"columns": 'extension = "pager"'}, "no account has pager"),
        ({"columns": 'telephone = "pager"'}, "no column called telephone"),
    ],
)
def test_trouble_changes_nothing(run, sync, settings, message):
    sync()
    before = run("list", "--json").json
    result = sync(**settings)
    assert (result.status, message in result.err, "hunter2" in result.err) == (1, True, False), result.err
    assert run("list", "--json").json == before


def test_many_go_when_the_administrator_says_so(run, sync):
    sync()
    assert "64 removed" in sync("--yes", filter="(uid=u1*)").out
    assert "Took back: sync ldaps://" in run("undo").out


@pytest.mark.parametrize("scheme", [0, 1], ids=["StartTLS", "ldaps"])
def test_certificate_must_be_for_the_host(sync, urls, scheme):
    assert "Hostname mismatch" in sync(source=urls[scheme].replace("127.0.0.1", "localhost")).err


def test_server_that_is_down_or_silent(sync):
    assert "does not answer" in sync(source=f"ldaps://127.0.0.1:{free_ports(1)[0]}").err
    with socket.create_server(("127.0.0.1", 0)) as silent:
        assert "does not answer" in sync(source=f"ldap://127.0.0.1:{silent.getsockname()[1]}", timeout_seconds=0.5).err


def test_password_goes_in_the_clear_only_if_that_is_asked_for(sync, tmp_path):
    with running_slapd(tmp_path, RECORDS[:2]) as [url]:
        assert "does not offer StartTLS" in sync(source=url).err
        assert "1 added" in sync(source=url, require_tls=False).out
