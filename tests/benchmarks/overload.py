"""More calls than the machine holds: how many are refused, and how those that are answered fare.

    python -m tests.benchmarks.overload --holds 36

Callers ring at random moments from a cold start, and one who is refused does not ring again. There are lines for all
of them, or as many as a server can have. Afterwards each answered call is made again alone, without SIP, to see whether
it ends in the same way.
"""

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from app.directories import load_directory
from app.receptionist import Receptionist
from app.settings import Settings
from app.settings.server import MOST_LINES
from dialog.meaning import Question
from dialog.simulation import SimulatedLine
from tests.benchmarks.caller import converse
from tests.benchmarks.calling import DIRECTORY, named_requests, serving
from tests.telephony.phone import Phone

CALL_SECONDS = 15
RTP_PORTS = [4000, 5999]
"""The default range is too narrow for the most lines."""


def ring(phone, server, request):
    """The status, the seconds that it took to come, and the call if it was answered."""
    began, call = time.monotonic(), phone.dial(server.address)
    status, seconds = call.status(), time.monotonic() - began
    return status, seconds, converse(call, request) if status == 200 else call.forget()


def alone(receptionist, request):
    line = SimulatedLine(receptionist.answer())
    line.answer(request.samples)
    if line.call.awaiting and line.call.awaiting.question is not Question.OBJECTION:
        line.answer("1")
    line.finish()
    return next(iter(line.dialled), None)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--holds", type=int, required=True, help="the lines that this machine holds")
    parser.add_argument("--times", type=float, default=3)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--model", default="whisper")
    options = parser.parse_args()
    offered, recordings = round(options.times * options.holds), named_requests()
    lines = min(offered, MOST_LINES)
    moments = np.sort(
        np.random.default_rng(0).uniform(0, options.seconds, round(offered * options.seconds / CALL_SECONDS))
    )
    requests = [recordings[number % len(recordings)] for number in range(len(moments))]
    with (
        serving(lines, options.model, sip__rtp_ports=RTP_PORTS) as server,
        Phone() as phone,
        ThreadPoolExecutor(2 * lines) as pool,
    ):
        start, futures = time.monotonic(), []
        for moment, request in zip(moments, requests, strict=True):
            time.sleep(max(0, start + moment - time.monotonic()))
            futures.append(pool.submit(ring, phone, server, request))
        results = [future.result() for future in futures]
        counted, lost = server.metric("chahao_overload_refusals_total"), len(server.events("recognition_lost"))
    answered = [(request, seen) for request, (_, _, seen) in zip(requests, results, strict=True) if seen]
    delays = np.array([seen.reply_delay for _, seen in answered if seen.reply_delay is not None])
    refusing = [seconds for status, seconds, _ in results if status != 200] or [0]
    print(f"{len(results)} calls in {options.seconds:g} s, for {lines} lines: {dict(Counter(r[0] for r in results))}")
    print(
        f"  counted as overload: {counted:.0f}; 95% of refusals came within {1000 * np.quantile(refusing, 0.95):.0f} ms"
    )
    print(f"  answered: as many as keep {len(answered) * CALL_SECONDS / options.seconds:.0f} lines busy; {lost} lost")
    median, slow = 1000 * np.percentile(delays, [50, 95], method="higher")
    print(
        f"  reply delay: median {median:.0f} ms, 95% {slow:.0f} ms; {np.mean(delays <= 1.5):.1%} within 1.5 s",
        flush=True,
    )
    settings = Settings(dialog={"operator": "9"}, recognition={"model": options.model})
    receptionist = Receptionist(settings, load_directory(settings, DIRECTORY))
    same = np.mean([seen.dialled == alone(receptionist, request) for request, seen in answered])
    print(f"  ended as they do alone: {same:.1%}")
    sys.exit(bool(same < 0.97 or slow > 1500))


if __name__ == "__main__":
    main()
