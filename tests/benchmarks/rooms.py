"""The rooms and lines that benchmark callers ring from, and a caller who rings from one."""

from dataclasses import dataclass

import numpy as np

from dialog.actions import StopPlaying
from dialog.meaning import Question
from dialog.pcm import FRAME_TIME, frame_powers, frames_in, to_pcm
from dialog.simulation import Echo, SimulatedLine
from spotter import channel
from spotter.audio import read_audio
from spotter.channel import active_level
from spotter.features import SAMPLE_RATE

CALLER_DB, SPREAD_DB, HISS_DB = -24, 8, -38
"""Callers' speech is within SPREAD_DB of CALLER_DB. Their line's hiss is HISS_DB from that."""
BACKGROUND_SECONDS, LONGEST_CALL = 40, frames_in(90)
EAGERNESS = 1.2
"""Seconds into the greeting."""


@dataclass(frozen=True)
class Setting:
    """Backgrounds are in dB from the caller, and echo from the prompt."""

    voice_db: float = 0
    noise_db: float | None = None
    talkers: int = 0
    talk_db: float = -15
    echo_db: float | None = None
    codec: str | None = None
    eager: bool = False


SCENES = {
    "quiet": Setting(),
    "soft": Setting(voice_db=-20),
    "clipped": Setting(voice_db=20),
    "gsm": Setting(codec="GSM610"),
    "room": Setting(noise_db=-12),
    "crowd": Setting(talkers=6),
    "talker": Setting(talkers=1),
    "echo": Setting(echo_db=-12),
    "talker-echo": Setting(talkers=1, echo_db=-12),
    "eager": Setting(eager=True),
    "eager-echo": Setting(eager=True, echo_db=-18),
}


def at(samples, db):
    return samples * np.float32(10 ** (db / 20) / active_level(samples))


class Rooms:
    def __init__(self, talk, noise_folder):
        """`talk` are recordings of sentences that name nobody."""
        self._talk = [read_audio(path) for path in talk]
        noises = [read_audio(path, 600) for path in sorted(noise_folder.iterdir())]
        self._noises = [channel.band_limited(noise, *channel.TELEPHONE_BAND) for noise in noises]

    def background(self, setting, db, random):
        size = BACKGROUND_SECONDS * SAMPLE_RATE
        sound = at(random.standard_normal(size, np.float32), db + HISS_DB)
        if setting.noise_db is not None:
            noise = self._noises[random.integers(len(self._noises))]
            sound += at(noise.take(np.arange(size) + random.integers(len(noise)), mode="wrap"), db + setting.noise_db)
        if setting.talkers:
            sound += at(channel.babble(self._talk, setting.talkers, BACKGROUND_SECONDS, random), db + setting.talk_db)
        return sound


class Caller:
    """Rings from a room, at a loudness of their own."""

    def __init__(self, receptionist, rooms, setting, random):
        self._setting, self._db = setting, CALLER_DB + random.uniform(-SPREAD_DB, SPREAD_DB)
        echo = None if setting.echo_db is None else Echo(setting.echo_db, random.uniform(0.08, 0.45))
        self.line = SimulatedLine(receptionist.answer(), True, echo, rooms.background(setting, self._db, random))
        self._spoke = []
        """The frames of each thing said, from its first sound to its last."""

    @property
    def reply_delay(self):
        """From the last sound of the request to the first of the reply; None if there was none."""
        turn = next((turn for turn in self.line.call.turns if turn.kind == "speech"), None)
        return turn and max(0.0, turn.at - self._spoke[0].stop * FRAME_TIME)

    @property
    def cut_for_nothing(self):
        """A prompt was paused or stopped when the caller had said nothing for half a second, and pressed nothing."""
        keyed = {frames_in(turn.at) for turn in self.line.call.turns if turn.kind == "keys"}
        lately = [range(said.start, said.stop + frames_in(0.5) + 1) for said in self._spoke]
        stops = [frame for frame, action in self.line.actions if isinstance(action, StopPlaying)]
        return any(frame not in keyed and not any(frame in span for span in lately) for frame in stops)

    def say(self, samples):
        samples = np.clip(at(samples, self._db + self._setting.voice_db), -1, 1)
        if self._setting.codec:
            samples = channel.through_codec(samples, self._setting.codec)
        powers = frame_powers(to_pcm(samples))
        first, last = np.flatnonzero(powers > powers.max() / 300)[[0, -1]] + len(self.line.said)
        self._spoke.append(range(first, last + 1))
        self.line.speak(samples)

    def request(self, samples):
        """Say it, and wait for the start of the reply, or of the question again."""
        line = self.line
        if self._setting.eager and not self._spoke:
            line.pause(EAGERNESS)
        else:
            line.listen()
            line.pause(0.5)
        turns = len(line.call.turns)
        self.say(samples)
        while not line.call.ended and len(line.call.turns) <= turns:
            line.pause(FRAME_TIME)

    def ask_for(self, samples, wanted):
        """Answers questions truthfully by key, says the request again at any other, and never objects."""
        line = self.line
        self.request(samples)
        line.listen()
        while (asked := line.call.awaiting) and len(line.said) < LONGEST_CALL:
            offered = [party.extension for party in asked.offered]
            if asked.question is Question.OBJECTION:
                line.answer(None)
            elif asked.question in (Question.CONFIRM, Question.CONNECT):
                line.answer("1" if offered == [wanted] else "2")
            elif asked.question is Question.CHOICE and wanted in offered:
                line.answer(str(offered.index(wanted) + 1))
            else:
                self.request(samples)
                line.listen()

    def object_to(self, samples, objection, random):
        """During the announcement or just after it. Whether the transfer was stopped; None if there was none."""
        line = self.line
        self.request(samples)
        if not line.call.prompt.startswith("為您轉接") or "總機" in line.call.prompt:
            return None
        announced = frames_in(line.call.turns[-1].at)
        if random.random() < 0.5:
            line.pause(max(0, announced + frames_in(random.uniform(1, 2)) - len(line.said)) * FRAME_TIME)
        else:
            line.listen()
            line.pause(random.uniform(0.1, 0.6))
        if line.call.ended:
            return None
        self.say(objection)
        line.pause(5)
        return not line.dialled

    def stay_silent(self):
        while not self.line.call.ended and len(self.line.said) < LONGEST_CALL:
            self.line.pause(1)
