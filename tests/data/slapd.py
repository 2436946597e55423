"""A throwaway OpenLDAP server on loopback."""

import base64
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager

import pytest

BASE = "dc=example,dc=org"
SIZE_LIMIT = 25
PASSWORD = "pass word 密碼"
PAGER, VISITOR = f"cn=pager,{BASE}", f"cn=visitor,{BASE}"
"""Both may read, but only the first may page past the size limit."""
_CONFIGURATION = """
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
attributetype ( 1.2.840.113556.1.4.8 NAME 'userAccountControl' SYNTAX 1.3.6.1.4.1.1466.115.121.1.27 SINGLE-VALUE )
modulepath /usr/lib/ldap
moduleload back_mdb
{tls}
sizelimit {limit}
database mdb
dbnosync
suffix "{base}"
directory {folder}
limits dn.exact="{pager}" size.soft={limit} size.hard={limit} size.prtotal=unlimited
access to attrs=userPassword by anonymous auth by * none
access to * by users read by * none
"""


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def as_ldif(name, **attributes):
    pairs = [
        (key, each) for key, value in attributes.items() for each in ([value] if isinstance(value, str) else value)
    ]
    return "".join(f"{key}:: {base64.b64encode(value.encode()).decode()}\n" for key, value in [("dn", name), *pairs])


@contextmanager
def running_slapd(folder, records, certificate=None):
    """Gives its ldap:// and ldaps:// URLs."""
    slapd = shutil.which("slapd") or shutil.which("slapd", path="/usr/sbin")
    if slapd is None:
        pytest.skip("needs OpenLDAP's server (Debian: slapd)")
    tls = "TLSCertificateFile {}\nTLSCertificateKeyFile {}".format(*certificate) if certificate else ""
    configuration = folder / "slapd.conf"
    configuration.write_text(_CONFIGURATION.format(tls=tls, limit=SIZE_LIMIT, base=BASE, folder=folder, pager=PAGER))
    root = as_ldif(BASE, objectClass=["dcObject", "organization"], dc="example", o="Example")
    classes = ["organizationalRole", "simpleSecurityObject"]
    users = [as_ldif(name, objectClass=classes, userPassword=PASSWORD) for name in (PAGER, VISITOR)]
    contents = "\n".join([root, *users, *records]).encode()
    subprocess.run([slapd, "-T", "add", "-q", "-f", configuration], input=contents, check=True)
    ports = free_ports(2)
    urls = [f"ldap://127.0.0.1:{ports[0]}", f"ldaps://127.0.0.1:{ports[1]}"][: 2 if certificate else 1]
    with subprocess.Popen([slapd, "-d", "0", "-f", configuration, "-h", " ".join(urls)]) as process:
        try:
            _wait_for(ports[len(urls) - 1], process)
            yield urls
        finally:
            process.kill()


def _wait_for(port, process):
    for _ in range(600):
        assert process.poll() is None, "slapd did not start"
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise TimeoutError
