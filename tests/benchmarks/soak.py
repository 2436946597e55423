"""Thousands of calls that end at random moments, while processes are killed and the database is stopped.

    python -m tests.benchmarks.soak --calls 20000

A caller speaks a recording over the greeting, keys an extension, holds, or says nothing; a transfer succeeds or fails;
and the call is cancelled, hung up or abandoned at a moment that takes no notice of any of that. The database is
PostgreSQL. Last come a burst and malformed packets.
"""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import wait
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import numpy as np
import psutil

from telephony.addresses import free_address
from tests.app.server.running import Server, load
from tests.benchmarks.calling import DIRECTORY, by_kind, callers, footprint, named_requests, telling_steal
from tests.data.postgresql import running_server
from tests.telephony.phone import Phone, wait_for
from tests.telephony.rough import burst, send_malformed_rtp, send_malformed_sip, served

MEAN_SECONDS, LONGEST_SECONDS = 2.2, 12
RTP_TIMEOUT = 3
_AT_THE_KILL = 1
"""Seconds. A process that is killed cannot report a call that it has only just answered."""
MOST_GROWTH = 0.03
"""From the second quarter of the stretch after the last fault to the last quarter."""
FAULTS = {
    0.04: "sip-1",
    0.08: "recogniser-1",
    0.12: "kamailio",
    0.16: "database down",
    0.19: "sip-2",
    0.22: "supervisor",
    0.26: "database up",
    0.30: "recogniser-2",
    0.34: "sip-3",
}
"""By the share of the calls that have been made."""


def rough_call(phone, address, requests, number, answered):
    """Adds to `answered` the Call-ID of what was answered, and when."""
    chance = random.Random(number)
    if chance.random() < 0.03:
        cancelled = phone.dial(address)
        cancelled.cancel()
        cancelled.forget()
        answered |= {cancelled.id: time.monotonic()} if cancelled.established else {}
    call, request = served(phone, address), chance.choice(requests)
    answered[call.id] = time.monotonic()
    try:
        manner = chance.choices(["speak", "key", "hold", "wait"], [6, 2, 1, 1])[0]
        if manner == "speak":
            call.audio.say(request.samples[160 * request.spoken_frames[0] :])
        elif manner == "key":
            call.press(chance.choice(["0", request.extension + "#"]))
        elif manner == "hold":
            call.invite("sendonly").wait()
        end = time.monotonic() + min(chance.expovariate(1 / MEAN_SECONDS), LONGEST_SECONDS)
        while not call.ended and (left := end - time.monotonic()) > 0:
            if call.has("REFER"):
                call.take_transfer(chance.choice([200, 200, 486, None]))
            time.sleep(min(left, 0.25))
        call.vanish() if manner == "wait" and chance.random() < 0.1 else call.hang_up()
    finally:
        call.forget()


class Site:
    """A server that is started again when its supervisor is killed, as a service manager would."""

    def __init__(self, stack, lines, model):
        self._stack, self._lines = stack, lines
        self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self._postgresql = stack.enter_context(running_server())
        self._database, self.address = self._postgresql.new_database(), free_address()
        self._settings = {"sip__listen": self.address, "sip__rtp_timeout_seconds": RTP_TIMEOUT}
        self._settings |= {"recognition__model": model, "dialog__operator": "9"}
        # Either would only slow these short calls down. Overload has a benchmark of its own.
        self._settings |= {"server__admit_by_lag": "false", "sip__calls_per_second": 60}
        load(self._database, DIRECTORY)
        self.servers = []
        self._start()

    @property
    def server(self):
        return self.servers[-1]

    def suffer(self, fault):
        if fault == "database down":
            self._postgresql.stop()
        elif fault == "database up":
            print(f"  {self.server.health()['records_waiting']} records were waiting")
            self._postgresql.start()
        elif fault == "supervisor":
            family = self.server.family()
            self.server.process.kill()
            psutil.wait_procs(family, 10)
            self._start()
        else:
            self.server.child(fault).kill()

    def events(self, name):
        return [event for server in self.servers for event in server.events(name)]

    def _start(self):
        server = Server(self._folder, self._database, "--lines", self._lines, **self._settings)
        self.servers.append(self._stack.enter_context(server).ready())


def fills_every_line(phone, server, lines):
    calls = [served(phone, server.address) for _ in range(lines)]
    wait_for(lambda: all(call.audio.sound for call in calls))
    full = server.health()["busy"] == lines
    for call in calls:
        call.hang_up()
    return full


def soak(site, phone, lines, wanted, minutes):
    requests, answered, memory, faults = named_requests(), {}, [], dict(FAULTS)
    numbers, start, unanswered, kills = count(), time.monotonic(), [], []

    def keep_calling(_):
        while len(answered) < wanted and time.monotonic() - start < 60 * minutes:
            try:
                rough_call(phone, site.address, requests, next(numbers), answered)
            except TimeoutError:
                unanswered.append(None)

    with callers(lines, keep_calling, lines) as futures:
        while wait(futures, timeout=5).not_done:
            if faults and len(answered) >= min(faults) * wanted:
                print(f"{time.monotonic() - start:7.2f} s, {len(answered)} calls: {faults[min(faults)]}", flush=True)
                kills += [] if "database" in faults[min(faults)] else [time.monotonic()]
                site.suffer(faults.pop(min(faults)))
            elif not faults:
                memory.append(footprint(site.server)[0])
        for future in futures:
            future.result()
    if len(memory) < 4:
        sys.exit("The calls were over too soon after the last fault: ask for more.")
    print(f"{len(answered)} calls answered in {time.monotonic() - start:.0f} s on {lines} lines")
    print(f"  requests that a killed process never answered: {len(unanswered)}")
    site.server.wait_until(busy=0, records_waiting=0, status="ok")
    time.sleep(3)
    started = {event["sip_call_id"]: event["call"] for event in site.events("call_started")}
    records = {record.id: record for record in site.server.records()}
    missing = [at for id, at in answered.items() if started.get(id) not in records]
    print(f"  records: {len(records)}: {dict(Counter(record.outcome for record in records.values()))}")
    print(f"  calls that the log ties to no record: {len(missing)}")
    print(f"  failed: {dict(Counter(r.detail for r in records.values() if r.outcome == 'failed'))}")
    print(f"  endings: {dict(Counter(event['reason'] for event in site.events('call_ended')))}")
    print(f"  lost recognition: {dict(Counter(event['why'] for event in site.events('recognition_lost')))}")
    quarters = np.array_split(memory, 4)
    means = [np.mean([sample.total() for sample in quarter]) for quarter in quarters]
    print(f"  memory after the last fault, by quarter: {', '.join(f'{mean:.0f}' for mean in means)} MB")
    print(f"    after a quarter: {by_kind(quarters[1][0], '.0f')}\n    at the end: {by_kind(memory[-1], '.0f')}")
    return {
        "all calls made": len(answered) >= wanted and not faults,
        "a record for every call but those answered at the moment of a kill": all(
            any(abs(at - kill) < _AT_THE_KILL for kill in kills) for at in missing
        ),
        "no fault in a call": not site.events("call_failed"),
        "recognition keeps answering": not any(
            event["why"] == "recognition did not answer" for event in site.events("recognition_lost")
        ),
        "flat memory": means[3] < means[1] * (1 + MOST_GROWTH),
        "no stuck line": fills_every_line(phone, site.server, lines),
    }


def abuse(server, phone):
    statuses = burst(phone, server.address, calls=1000, a_second=100)
    print(f"1000 calls at 100 a second: {dict(statuses)}")
    malformed = send_malformed_sip(server.address)
    print(f"malformed SIP: {dict(Counter(malformed))}, the rest dropped")
    call = served(phone, server.address)
    send_malformed_rtp(call)
    call.press("0")
    return {
        "the burst is refused": set(statuses) <= {200, 486, 503} and statuses[503] > 0,
        "malformed SIP is refused": all(status >= 400 for status in malformed),
        "the next call is served": call.take_transfer() == "9",
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--calls", type=int, default=20000)
    parser.add_argument("--lines", type=int, default=40, help="more than 16, for two recognition processes")
    parser.add_argument("--minutes", type=float, default=60, help="give up after this long")
    parser.add_argument("--model", default="whisper")
    options = parser.parse_args()
    with ExitStack() as stack, Phone() as phone:
        site = Site(stack, options.lines, options.model)
        with telling_steal():
            checks = soak(site, phone, options.lines, options.calls, options.minutes)
        checks |= abuse(site.server, phone)
        deaths = sorted(event["process"] for event in site.events("process_died"))
        killed = sorted(fault for fault in FAULTS.values() if fault != "supervisor" and " " not in fault)
        checks["no process died but those that were killed"] = deaths == killed
        site.server.process.terminate()
        checks["a clean exit"] = site.server.process.wait(180) == 0
    for name, holds in checks.items():
        print(f"{'ok  ' if holds else 'FAIL'} {name}")
    sys.exit(not all(checks.values()))


if __name__ == "__main__":
    main()
