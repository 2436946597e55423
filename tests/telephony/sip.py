"""Just enough of SIP's syntax for a test telephone."""

import re
from dataclasses import dataclass


@dataclass
class Message:
    first_line: str
    headers: list[tuple[str, str]]
    body: str = ""

    @classmethod
    def parse(cls, data):
        head, _, body = data.decode(errors="replace").partition("\r\n\r\n")
        first_line, *lines = head.split("\r\n")
        return cls(first_line, [tuple(part.strip() for part in line.split(":", 1)) for line in lines], body)

    def __bytes__(self):
        body = self.body.encode(errors="surrogateescape")
        lines = [self.first_line, *(f"{name}: {value}" for name, value in self.headers), f"Content-Length: {len(body)}"]
        return "\r\n".join([*lines, "", ""]).encode(errors="surrogateescape") + body

    def all(self, name):
        return [value for header, value in self.headers if header.lower() == name.lower()]

    def __getitem__(self, name):
        return next(iter(self.all(name)), "")

    @property
    def status(self):
        """0 for a request."""
        return int(self.first_line.split()[1]) if self.first_line.startswith("SIP/2.0") else 0

    @property
    def method(self):
        return self["CSeq"].split()[-1]

    @property
    def user(self):
        """Whom a request is for, or for a REFER whom it asks us to call."""
        return re.search(r"sip:([^@]*)@", self["Refer-To"] or self.first_line)[1]

    @property
    def routes(self):
        return re.findall(r"<[^>]*>", ",".join(self.all("Record-Route")))

    @property
    def rtp_address(self):
        return re.search(r"c=IN IP4 (\S+)", self.body)[1], int(re.search(r"m=audio (\d+)", self.body)[1])

    def response(self, status, tag, headers=(), body=""):
        copied = [(name, value) for name, value in self.headers if name in ("Via", "From", "Call-ID", "CSeq")]
        to = self["To"] if "tag=" in self["To"] else f"{self['To']};tag={tag}"
        routes = [("Record-Route", route) for route in self.routes]
        return Message(f"SIP/2.0 {status} Status", [*copied, ("To", to), *routes, *headers], body)


def offer(address, payload=0, direction="sendrecv", version=1, events=True):
    host, port = address
    lines = ["v=0", f"o=- 1 {version} IN IP4 {host}", "s=-", f"c=IN IP4 {host}", "t=0 0"]
    lines += [f"m=audio {port} RTP/AVP {payload}" + " 101" * events, *["a=rtpmap:101 telephone-event/8000"] * events]
    lines += [f"a={direction}"]
    return "\r\n".join([*lines, ""])
