"""Thousands of calls that end at random moments, then a burst and malformed packets.

    python -m tests.benchmarks.soak --calls 5000

A caller speaks a recording over the greeting, keys an extension, holds, or says nothing; a transfer succeeds or fails;
and the call is cancelled, hung up or abandoned at a moment that takes no notice of any of that.
"""

import argparse
import random
import sys
import time
from collections import Counter
from concurrent.futures import wait

import numpy as np

from tests.benchmarks.calling import by_kind, callers, footprint, named_requests, serving
from tests.telephony.phone import Phone, wait_for
from tests.telephony.rough import burst, send_malformed_rtp, send_malformed_sip, served

MEAN_SECONDS, LONGEST_SECONDS = 2.2, 12
RTP_TIMEOUT = 3
MOST_GROWTH = 0.03
"""From the second quarter of the run to the last."""


def rough_call(phone, server, requests, number):
    """Gives the Call-IDs of what was answered."""
    chance = random.Random(number)
    answered = []
    if chance.random() < 0.03:
        cancelled = phone.dial(server.address)
        cancelled.cancel()
        cancelled.forget()
        answered += [cancelled.id] if cancelled.established else []
    call, request = served(phone, server.address), chance.choice(requests)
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
        time.sleep(min(left, 0.1))
    if manner == "wait" and chance.random() < 0.1:
        call.vanish()
    else:
        call.hang_up()
    call.forget()
    return [*answered, call.id]


def fills_every_line(phone, server, lines):
    calls = [served(phone, server.address) for _ in range(lines)]
    wait_for(lambda: all(call.audio.sound for call in calls))
    full = server.health()["busy"] == lines
    for call in calls:
        call.hang_up()
    return full


def soak(server, phone, lines, count, minutes):
    requests, memory, start = named_requests(), [], time.monotonic()
    with callers(lines, lambda number: rough_call(phone, server, requests, number), count) as futures:
        while wait(futures, timeout=5).not_done and time.monotonic() - start < 60 * minutes:
            memory.append(footprint(server)[0])
    answered = [id for future in futures if not future.cancelled() for id in future.result()]
    print(f"{len(answered)} calls answered in {time.monotonic() - start:.0f} s on {lines} lines")
    wait_for(lambda: server.health()["busy"] == 0, every=0.5)
    time.sleep(3)
    started = {event["sip_call_id"]: event["call"] for event in server.events("call_started")}
    records = {record.id: record for record in server.records()}
    recorded = sum(started.get(id) in records for id in answered)
    print(f"  records: {recorded}; outcomes: {dict(Counter(record.outcome for record in records.values()))}")
    print(f"  endings: {dict(Counter(event['reason'] for event in server.events('call_ended')))}")
    quarters = np.array_split(memory, 4)
    means = [np.mean([sample.total() for sample in quarter]) for quarter in quarters]
    print(f"  memory by quarter: {', '.join(f'{mean:.0f}' for mean in means)} MB")
    print(f"    after a quarter: {by_kind(quarters[1][0], '.0f')}\n    at the end: {by_kind(memory[-1], '.0f')}")
    return {
        "all calls made": len(answered) >= count,
        "a record for every call": recorded == len(answered),
        "recognition never lost": not server.events("recognition_lost") and not server.events("call_failed"),
        "flat memory": means[3] < means[1] * (1 + MOST_GROWTH),
        "no stuck line": fills_every_line(phone, server, lines),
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
    parser.add_argument("--calls", type=int, default=5000)
    parser.add_argument("--lines", type=int, default=32)
    parser.add_argument("--minutes", type=float, default=15, help="give up after this long")
    parser.add_argument("--model", default="whisper")
    options = parser.parse_args()
    with serving(options.lines, options.model, sip__rtp_timeout_seconds=RTP_TIMEOUT) as server, Phone() as phone:
        checks = soak(server, phone, options.lines, options.calls, options.minutes) | abuse(server, phone)
        checks["no crash"] = not server.events("process_died")
        server.process.terminate()
        checks["a clean exit"] = server.process.wait(180) == 0
    for name, holds in checks.items():
        print(f"{'ok  ' if holds else 'FAIL'} {name}")
    sys.exit(not all(checks.values()))


if __name__ == "__main__":
    main()
