"""A SIP telephone over UDP that a test can steer message by message. It shares no code with the product."""

import re
import select
import socket
import threading
import time
import uuid
from ipaddress import IPv4Address

import numpy as np

from tests.telephony.rtp import PCMU, Stream
from tests.telephony.sip import Message, offer

PATIENCE = 60
_RESEND_EVERY = 0.5


def wait_for(condition, patience=PATIENCE, every=0.02):
    """The condition's value, as soon as it is true."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {patience} s in vain")
        time.sleep(every)
    return value


def _token():
    return uuid.uuid4().hex[:16]


class Phone:
    """Any number of calls, to and from one address. A thread keeps their audio flowing."""

    def __init__(self, host="127.0.0.1"):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind((host, 0))
        self.host, self.port = self.socket.getsockname()
        self.address = f"{self.host}:{self.port}"
        self.calls = {}
        self.lock = threading.RLock()
        self._incoming = []
        self._open = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def dial(self, server, **options):
        """Send an INVITE and return at once."""
        identity = {name: options.pop(name) for name in ("payload", "sender", "id", "user") if name in options}
        call = Call(self, server, **identity)
        call.invite(**options)
        return call

    def call(self, server, **options):
        """A call that has been answered."""
        call = self.dial(server, **options)
        assert call.status() == 200
        return call

    def ask(self, server, method, headers=()):
        """The status of a request outside any call."""
        return Call(self, server).request(method, headers).wait().status

    def incoming(self):
        wait_for(lambda: self._incoming)
        return self._incoming.pop(0)

    def close(self):
        for call in list(self.calls.values()):
            if call.established and not call.ended:
                call.request("BYE")
            call.forget()
        self._open = False
        self._thread.join()
        self.socket.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _run(self):
        next_tick = time.monotonic()
        while self._open:
            readable = select.select([self.socket], [], [], max(0, next_tick - time.monotonic()))[0]
            with self.lock:
                # All that has come: with hundreds of calls, a tick is always due, and the rest would overflow.
                while readable:
                    self._dispatch(*self.socket.recvfrom(65536))
                    readable = select.select([self.socket], [], [], 0)[0]
                if time.monotonic() >= next_tick:
                    next_tick += 0.02
                    for call in self.calls.values():
                        call.tick()

    def _dispatch(self, data, source):
        message = Message.parse(data)
        call = self.calls.get(message["Call-ID"])
        if not message["CSeq"]:
            return  # A keep-alive, or stray audio.
        if call is None and not message.status and message.method == "INVITE":
            call = Call(self, source, id=message["Call-ID"])
            call.adopt(message, message["To"] + f";tag={call.tag}", message["From"], message.routes)
            self._incoming.append(call)
        if call is not None:
            call.receive(message)


class Transaction:
    def __init__(self, request):
        self.request, self.final, self.progress = request, None, False
        self.due = time.monotonic() + _RESEND_EVERY

    def wait(self):
        return wait_for(lambda: self.final)


class Call:
    def __init__(self, phone, server, payload=PCMU, sender=None, id=None, user="100"):
        assert IPv4Address(server[0]).is_loopback
        self.phone, self.server = phone, tuple(server)
        self.id, self.tag = id or _token(), _token()
        self.audio = Stream(phone.host, payload)
        self.established = self.ended = self.gone = False
        self.requests = []
        """What the far end has sent and the test has not yet taken."""
        self._target = f"sip:{user}@{server[0]}:{server[1]}"
        self._from = f"{sender or f'<sip:2001@{phone.address}>'};tag={self.tag}"
        self._to, self._routes = f"<{self._target}>", []
        self._transactions, self._responses = {}, {}
        with phone.lock:
            phone.calls[self.id] = self

    def invite(self, direction="sendrecv", sdp=None, headers=()):
        if sdp is None:
            sdp = offer(self.audio.address, self.audio.payload, direction, len(self._transactions) + 1)
        self._invitation = self.request("INVITE", [*[("Content-Type", "application/sdp")] * bool(sdp), *headers], sdp)
        return self._invitation

    def answer(self):
        """The final response to the last INVITE."""
        return self._invitation.wait()

    def status(self):
        return self.answer().status

    def cancel(self):
        """Withdraw the INVITE, or hang up if it is too late for that."""
        with self.phone.lock:
            self._send(self._like_invitation("CANCEL", self._invitation.request["To"]))
        if self.status() == 200:
            self.hang_up()

    def hang_up(self):
        if not self.ended:
            bye = self.request("BYE")
            wait_for(lambda: bye.final or self.ended)
        self.ended = True

    def vanish(self):
        """Fall silent, as when a cable is pulled."""
        self.gone = True

    def forget(self):
        with self.phone.lock:
            self.phone.calls.pop(self.id, None)
            self.audio.socket.close()

    def has(self, method):
        return any(request.method == method for request in self.requests)

    def expect(self, method):
        wait_for(lambda: self.has(method))
        request = next(request for request in self.requests if request.method == method)
        self.requests.remove(request)
        return request

    def respond(self, request, status, sdp=None):
        answers = request.method == "INVITE" and status == 200
        headers = [self._contact(), *([("Content-Type", "application/sdp")] if answers else [])]
        response = request.response(status, self.tag, headers, (sdp or offer(self.audio.address)) if answers else "")
        with self.phone.lock:
            self._responses[request["CSeq"]] = response
            self._send(response)
            if answers:
                self._connect(request)

    def take_transfer(self, result=200):
        """As a PBX does: accept a REFER and report how the new call went. Gives the extension."""
        refer = self.expect("REFER")
        self.respond(refer, 202)
        if result is not None:
            self.report(refer, result)
        return refer.user

    def report(self, refer, result):
        headers = [("Event", f"refer;id={refer['CSeq'].split()[0]}"), ("Content-Type", "message/sipfrag")]
        headers += [("Subscription-State", "terminated;reason=noresource")]
        self.request("NOTIFY", headers, f"SIP/2.0 {result} Status\r\n")

    def press(self, keys):
        for key in keys:
            self.audio.press(key)

    def info(self, body, content_type="application/dtmf-relay"):
        return self.request("INFO", [("Content-Type", content_type)], body).wait().status

    def hear(self, seconds=0.3):
        """Wait for this much more sound, and give it."""
        start, packets = len(self.audio.sound), round(seconds * 50)
        wait_for(lambda: len(self.audio.sound) >= start + packets)
        return np.concatenate([samples for _, samples in self.audio.sound[start : start + packets]])

    def request(self, method, headers=(), body=""):
        with self.phone.lock:
            request = self._new_request(method, len(self._transactions) + 1, headers, body)
            self._transactions[request["CSeq"]] = transaction = Transaction(request)
            self._send(request)
        return transaction

    def adopt(self, message, ours, theirs, routes):
        self._from, self._to, self._routes = ours, theirs, routes
        self._target = re.search(r"sip:[^>]*", message["Contact"])[0]

    def tick(self):
        if self.gone:
            return
        if not self.ended:
            self.audio.tick()
        for transaction in self._transactions.values():
            if transaction.final is None and not transaction.progress and time.monotonic() > transaction.due:
                transaction.due += _RESEND_EVERY
                self._send(transaction.request)

    def receive(self, message):
        if self.gone:
            return
        if message.status:
            self._receive_response(message)
        elif message["CSeq"] in self._responses:
            if response := self._responses[message["CSeq"]]:
                self._send(response)
        else:
            self._responses[message["CSeq"]] = None
            if message.method in ("BYE", "CANCEL", "NOTIFY", "INFO"):
                self.respond(message, 200)
            self.ended |= message.method == "BYE"
            self.requests.append(message)

    def _receive_response(self, response):
        transaction = self._transactions.get(response["CSeq"])
        if transaction is None:
            return
        if response.status < 200:
            transaction.progress = response.method == "INVITE"
            return
        if response.method == "INVITE" and response.status == 200:
            if not self.established:
                self.adopt(response, self._from, response["To"], response.routes[::-1])
            self._connect(response)
            late = not transaction.request.body
            answer = ([("Content-Type", "application/sdp")], offer(self.audio.address)) if late else ()
            self._send(self._new_request("ACK", response["CSeq"].split()[0], *answer))
        elif response.method == "INVITE":
            self._send(self._like_invitation("ACK", response["To"]))
        transaction.final = transaction.final or response

    def _connect(self, message):
        assert IPv4Address(message.rtp_address[0]).is_loopback
        self.established, self.audio.peer = True, message.rtp_address

    def _contact(self):
        return "Contact", f"<sip:2001@{self.phone.address}>"

    def _new_request(self, method, sequence, headers=(), body=""):
        via = f"SIP/2.0/UDP {self.phone.address};branch=z9hG4bK{_token()};rport"
        common = [("Via", via), ("Max-Forwards", "70"), ("From", self._from), ("To", self._to), ("Call-ID", self.id)]
        common += [("CSeq", f"{sequence} {method}"), self._contact(), *(("Route", route) for route in self._routes)]
        return Message(f"{method} {self._target} SIP/2.0", [*common, *headers], body)

    def _like_invitation(self, method, to):
        """CANCEL, and the ACK of a refusal, belong to the INVITE's transaction."""
        invite = self._invitation.request
        kept = [(name, value) for name, value in invite.headers if name in ("Via", "From", "Call-ID", "Route")]
        headers = [*kept, ("To", to), ("CSeq", invite["CSeq"].replace("INVITE", method)), ("Max-Forwards", "70")]
        return Message(invite.first_line.replace("INVITE", method), headers)

    def _send(self, message):
        self.phone.socket.sendto(bytes(message), self.server)
