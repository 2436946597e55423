"""A test telephone's audio: G.711 and RFC 4733 over RTP."""

import io
import random
import socket
import struct
import time
from collections import deque

import numpy as np
import soundfile

PCMU, PCMA, EVENTS = 0, 8, 101
FRAME = 160
_SUBTYPES = {PCMU: "ULAW", PCMA: "ALAW"}
_SO_TIMESTAMP = 29
LOUD = 0.01
"""The root mean square from which a packet counts as sound."""


def encode(samples, payload):
    coded = io.BytesIO()
    soundfile.write(coded, np.clip(samples, -1, 1), 8000, _SUBTYPES[payload], format="RAW")
    return coded.getvalue()


def _levels(subtype):
    codes = io.BytesIO(bytes(range(256)))
    return soundfile.read(codes, dtype="float32", format="RAW", subtype=subtype, samplerate=8000, channels=1)[0]


_LEVELS = {payload: _levels(subtype) for payload, subtype in _SUBTYPES.items()}
_SILENCE = {payload: encode(np.zeros(FRAME), payload) for payload in _SUBTYPES}


def tone(seconds, *frequencies, amplitude=0.2):
    times = np.arange(round(seconds * 8000)) / 8000
    return sum(amplitude * np.sin(2 * np.pi * frequency * times) for frequency in frequencies)


def key_tone(key, seconds=0.12):
    row, column = divmod("123456789*0#".index(key), 3)
    return tone(seconds, (697, 770, 852, 941)[row], (1209, 1336, 1477)[column])


def pitch(samples):
    """The strongest frequency, in hertz."""
    return np.abs(np.fft.rfft(samples)).argmax() * 8000 / len(samples)


class Stream:
    """Times are the wall clock's. Arrivals are stamped by the kernel, so a busy test does not blur them."""

    def __init__(self, host, payload):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMP, 1)
        self.socket.bind((host, 0))
        self.socket.setblocking(False)
        self.address = self.socket.getsockname()
        self.payload = payload
        self.peer = None
        """Where to send; None for nowhere."""
        self.muted = False
        self.arrivals, self.sound, self.keys = [], [], []
        """When each packet came; the time and samples of each loud one; the keys that came by RFC 4733."""
        self.sent = []
        """When each packet of what `say` was last given went out."""
        self.surroundings = None
        """Given the frames that came since it was last called, what to mix into the next that goes out."""
        self._to_send, self._returning = deque(), []
        self._sequence, self._timestamp, self._source = 0, 0, random.getrandbits(32)
        self._event_began = self._last_event_heard = None

    @property
    def speaking(self):
        return bool(self._to_send)

    def say(self, samples):
        coded = encode(np.pad(samples, (0, -len(samples) % FRAME)), self.payload)
        self.sent = []
        self._to_send.extend((self.payload, coded[at : at + FRAME]) for at in range(0, len(coded), FRAME))

    def press(self, key):
        code = "0123456789*#".index(key)
        steps = [(10, FRAME), (10, 2 * FRAME), (10, 3 * FRAME), *[(0x80 | 10, 4 * FRAME)] * 3]
        self._to_send.extend((EVENTS, struct.pack("!BBH", code, flags, length)) for flags, length in steps)
        self._to_send.extend([(self.payload, _SILENCE[self.payload])] * 3)

    def tick(self):
        """Every 20 ms."""
        self._receive()
        if self.peer is None or self.muted:
            return
        payload, body = self.payload, _SILENCE[self.payload]
        if self._to_send:
            self.sent.append(time.time())
            payload, body = self._to_send.popleft()
        if self.surroundings and payload != EVENTS:
            returning, self._returning = self._returning, []
            body = encode(_LEVELS[payload][np.frombuffer(body, np.uint8)] + self.surroundings(returning), payload)
        self._sequence, self._timestamp = self._sequence + 1, self._timestamp + FRAME
        marker = 0x80 if payload == EVENTS and self._event_began is None else 0
        self._event_began = (self._event_began or self._timestamp) if payload == EVENTS else None
        timestamp = self._event_began or self._timestamp
        header = struct.pack("!BBHII", 0x80, marker | payload, self._sequence & 0xFFFF, timestamp, self._source)
        self.socket.sendto(header + body, self.peer)

    def _receive(self):
        while True:
            try:
                packet, stamps, _, _ = self.socket.recvmsg(2048, 64)
            except BlockingIOError:
                return
            seconds, microseconds = struct.unpack("ll", stamps[0][2])
            at, payload, body = seconds + microseconds / 1e6, packet[1] & 0x7F, packet[12:]
            self.arrivals.append(at)
            if self.surroundings and payload in _LEVELS:
                self._returning.append(_LEVELS[payload][np.frombuffer(body, np.uint8)])
            if payload == EVENTS and packet[4:8] != self._last_event_heard:
                self._last_event_heard = packet[4:8]
                self.keys.append("0123456789*#"[body[0]])
            elif payload in _LEVELS and body != _SILENCE[payload]:
                samples = _LEVELS[payload][np.frombuffer(body, np.uint8)]
                if samples.dot(samples) > LOUD**2 * len(samples):
                    self.sound.append((at, samples))
