"""Any other speech engine, run as a command. The text goes to its standard input, and no shell is involved."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from dialog.errors import DialogError
from dialog.voice.phrase import Phrase
from spotter.audio import read_audio
from spotter.errors import AudioError
from spotter.features import Samples, Seconds

_OUTPUT = "{output}"


class CommandVoice:
    def __init__(self, command: Sequence[str], pinyin: bool = False, timeout: Seconds = 5.0) -> None:
        """The command writes audio to the file that stands for {output}, or else to its standard output."""
        self._command = command
        self._pinyin = pinyin
        self._timeout = timeout

    def speak(self, phrase: Phrase) -> Samples:
        text = " ".join(phrase.syllables) if self._pinyin else phrase.text
        with tempfile.TemporaryDirectory(prefix="chahao-voice-") as folder:
            output = Path(folder) / "speech.wav"
            printed = self._run([argument.replace(_OUTPUT, str(output)) for argument in self._command], text)
            if not any(_OUTPUT in argument for argument in self._command):
                output.write_bytes(printed)
            try:
                return read_audio(output)
            except AudioError as error:
                reason = str(error).removeprefix(f"{output}: ")
                raise DialogError(f"the voice command {self._command[0]} gave no usable audio: {reason}") from error

    def _run(self, arguments: list[str], text: str) -> bytes:
        try:
            done = subprocess.run(arguments, input=f"{text}\n".encode(), capture_output=True, timeout=self._timeout)
        except OSError as error:
            raise DialogError(f"the voice command {arguments[0]} cannot be run: {error.strerror}") from error
        except subprocess.TimeoutExpired as error:
            raise DialogError(f"the voice command {arguments[0]} took more than {self._timeout:g} s") from error
        if done.returncode:
            complaint = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise DialogError(f"the voice command {arguments[0]} ended with status {done.returncode}: {complaint}")
        return done.stdout
