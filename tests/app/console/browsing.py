"""`chahao console` as a user runs it, in Debian's Chromium."""

import re
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import soundfile
import soxr
from playwright.sync_api import sync_playwright

from telephony.addresses import free_address
from tests.app.server.running import variables
from tests.telephony.peers import program

GREETING_SECONDS = 5.5


@contextmanager
def running_console(folder, **settings):
    """Gives the link that it prints."""
    command = [sys.executable, "-m", "app", "console", "--listen", str(free_address())]
    environment = variables({"server__state_folder": folder / "state", "server__monitor": ""} | settings)
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


@contextmanager
def chromium(folder, speech):
    """Each time that its microphone is opened, it gives `speech` once the greeting is over."""
    silence = np.zeros(round(GREETING_SECONDS * 8000))
    samples = np.concatenate([silence, speech * 0.5 / np.abs(speech).max(), *[silence] * 5])
    soundfile.write(folder / "microphone.wav", soxr.resample(samples, 8000, 48000), 48000, "PCM_16")
    flags = ["--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream", "--no-proxy-server"]
    flags += [f"--use-file-for-fake-audio-capture={folder / 'microphone.wav'}"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium", "chromium"), args=flags)
        try:
            yield browser
        finally:
            browser.close()
