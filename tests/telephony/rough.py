"""What a misbehaving PBX or gateway might send. Every address in it is loopback."""

import random
import select
import socket
import struct
import time
from collections import Counter

from tests.telephony.phone import wait_for
from tests.telephony.sip import Message, offer


def burst(phone, server, calls, a_second):
    """Dial at a steady rate, hang up on whatever was answered, and count the statuses."""
    start, dialled = time.monotonic(), []
    for number in range(calls):
        time.sleep(max(0, start + number / a_second - time.monotonic()))
        dialled.append(phone.dial(server))
    statuses = Counter(call.status() for call in dialled)
    for call in dialled:
        if call.established:
            call.hang_up()
        call.forget()
    return statuses


def served(phone, server, **options):
    """A call that is answered, redialling while earlier refusals still hold the lines."""

    def attempt():
        call = phone.dial(server, **options)
        return call if call.status() == 200 else call.forget()

    return wait_for(attempt, every=0.3)


def _malformed_invites(port):
    def invite(number, sdp=None, **changes):
        headers = {
            "Via": f"SIP/2.0/UDP 127.0.0.1:{port};branch=z9hG4bK{port}x{number};rport",
            "Max-Forwards": "70",
            "From": "<sip:2001@127.0.0.1>;tag=1",
            "To": "<sip:100@127.0.0.1>",
            "Call-ID": f"malformed-{port}-{number}",
            "CSeq": "1 INVITE",
            "Contact": f"<sip:2001@127.0.0.1:{port}>",
            "Content-Type": "application/sdp",
        } | {name.replace("_", "-"): value for name, value in changes.items()}
        kept = [(name, value) for name, value in headers.items() if value is not None]
        return bytes(Message("INVITE sip:100@127.0.0.1 SIP/2.0", kept, good if sdp is None else sdp))

    good = offer(("127.0.0.1", port))
    headers = [{name: None} for name in ("Via", "From", "To", "Call_ID", "CSeq", "Contact")]
    headers += [{"CSeq": "one INVITE"}, {"From": '"unclosed <sip:2001@127.0.0.1'}, {"Contact": "*"}]
    headers += [{"Content_Type": "text/html"}, {"Require": "no-such-thing"}, {"Max_Forwards": "9" * 20000}]
    bodies = ["v=0\r\n", "\0" * 100, good.replace("c=IN IP4 127.0.0.1\r\n", ""), good.replace("m=audio", "m=video")]
    bodies += [good.replace(" 0 101", ""), good.replace(" 0 101", " 999"), good.replace("RTP/AVP", "RTP/SAVP")]
    yield from (invite(number, **change) for number, change in enumerate(headers))
    yield from (invite(100 + number, body) for number, body in enumerate(bodies))
    yield from (b"", b"\r\n\r\n", b"INVITE", b"\xff" * 1000, b"SIP/2.0 200 OK\r\n\r\n", invite(200)[:40])


def send_malformed_sip(server):
    """Gives the final statuses that came back. What cannot be parsed far enough to answer is dropped."""
    statuses = {}
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.bind(("127.0.0.1", 0))
        for message in _malformed_invites(sender.getsockname()[1]):
            sender.sendto(message, tuple(server))
            time.sleep(0.02)
        wait_for(lambda: select.select([sender], [], [], 0)[0])
        while select.select([sender], [], [], 0.4)[0]:
            response = Message.parse(sender.recv(65536))
            if response.status >= 200:
                statuses[response["Via"]] = response.status
    return list(statuses.values())


def send_malformed_rtp(call):
    """To a call's RTP and RTCP ports, from its own socket."""
    chance = random.Random(0)
    host, port = call.audio.peer
    packets = [chance.randbytes(length) for length in (0, 1, 11, 12, 13, 172, 1400)]
    # Too many sources, an extension or padding longer than the packet, unknown payloads, and a short key event.
    firsts = [(0x8F, 0), (0x90, 0), (0xA0, 0), (0x80, 77), (0x80, 101), (0x80, 200), (0x81, 201), (0x81, 202)]
    packets += [struct.pack("!BBHII", *first, 0xFFFF, 0, 1) + b"\xff" * 3 for first in firsts]
    for packet in packets:
        for target in (port, port + 1):
            call.audio.socket.sendto(packet, (host, target))
