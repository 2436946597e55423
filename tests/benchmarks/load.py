"""Simultaneous SIP calls of recorded speech: accuracy, reply delay, RTP gaps, memory.

    python -m tests.benchmarks.load --lines 32
    python -m tests.benchmarks.load --lines 48 64 80 --calls 300

Every line is kept busy: a caller hears the greeting out, says one recording, answers any question, takes the transfer
or hangs up, and at once dials again. The callers run on the same machine, and use some of its CPU.
"""

import argparse
import json
import subprocess
import sys
import time
from concurrent.futures import wait

import numpy as np

from tests.benchmarks.caller import converse
from tests.benchmarks.calling import DIRECTORY, by_kind, callers, footprint, named_requests, serving
from tests.telephony.phone import Phone, wait_for
from tests.telephony.rough import served

RAMP = 10
"""Seconds over which the first calls begin, so that the callers do not all speak in step."""


def spotted(requests, model):
    """The extension that `chahao spot` puts first, for each recording."""
    command = [sys.executable, "-m", "app", "spot", "--json", "--model", model, "--directory", DIRECTORY]
    lines = subprocess.run([*command, *(each.audio for each in requests)], capture_output=True, check=True).stdout
    firsts = [json.loads(line)["candidates"][:1] for line in lines.splitlines()]
    return [first[0]["extension"] if first else None for first in firsts]


def first_choice(record):
    """The extension that the call's first spoken turn put first."""
    turn = next((turn for turn in record.turns if turn.kind == "speech"), None)
    return turn.candidates[0].extension if turn and turn.candidates else None


def measure(lines, requests, by_spot, model):
    with serving(lines, model) as server, Phone() as phone:

        def call(number):
            time.sleep(RAMP * number / lines if number < lines else 0)
            return converse(served(phone, server.address, sender=f"<sip:{number}@127.0.0.1>"), requests[number])

        def cpu_now():
            return time.monotonic(), footprint(server)[1], time.process_time()

        memory, busy = [], []
        with callers(lines, call, len(requests)) as futures:
            time.sleep(RAMP)
            start = end = cpu_now()
            while wait(futures, timeout=5).not_done:
                memory.append(footprint(server)[0])
                if not (futures[-1].running() or futures[-1].done()):
                    end = cpu_now()
                    busy.append(server.health()["busy"])
        seen = [future.result() for future in futures]
        server.wait_until(busy=0, records_waiting=0)
        records = wait_for(lambda: len(found := server.records()) == len(requests) and found, every=1)
        thinking = server.metric("chahao_turn_seconds_sum") / server.metric("chahao_turn_seconds_count")
        refused = server.metric("chahao_overload_refusals_total")
        crashes = len(server.events("process_died"))

    by_call = {int(record.caller): first_choice(record) for record in records}
    call_error = 100 * np.mean([by_call[number] != each.extension for number, each in enumerate(requests)])
    spot_error = 100 * np.mean([first != each.extension for first, each in zip(by_spot, requests, strict=True)])
    delays = 1000 * np.array([each.reply_delay for each in seen if each.reply_delay is not None])
    gaps = 1000 * np.concatenate([each.gaps for each in seen])
    peak = max(memory, key=lambda sample: sample.total())
    median, slow = np.percentile(delays, [50, 95], method="higher")
    checks = {
        "accuracy": call_error - spot_error <= 1,
        "reply delay": slow <= 900,
        "RTP gaps": np.percentile(gaps, 99) < 40,
        "memory": peak.total() < 1500,
        "no crash": not crashes,
    }
    print(f"{lines} lines, {len(requests)} calls, {model}")
    print(f"  top-1 error: {call_error:.1f}% in calls, {spot_error:.1f}% by `chahao spot`")
    for record in records:
        request = requests[number := int(record.caller)]
        if by_call[number] != request.extension == by_spot[number]:
            print(f"    only in the call: {request.audio.name}, heard as {[turn.heard for turn in record.turns]}")
    print(f"  reply delay: median {median:.0f} ms, 95% {slow:.0f} ms, of {len(delays)}")
    print(f"  replies begun in a pause before the end: {sum(each.cut_in for each in seen)}")
    print(f"  recognition and synthesis: {1000 * thinking:.0f} ms a turn")
    print(f"  RTP gaps: 99% {np.percentile(gaps, 99):.1f} ms, longest {gaps.max():.0f} ms, of {len(gaps)}")
    print(f"  memory: {peak.total():.0f} MB ({by_kind(peak, '.0f')})")
    print(f"  refused for want of CPU, and dialled again: {refused:.0f}")
    if busy:
        seconds = end[0] - start[0]
        cores = {kind: used / seconds for kind, used in (end[1] - start[1]).items()}
        print(
            f"  cores: {sum(cores.values()):.2f} ({by_kind(cores, '.2f')}); callers {(end[2] - start[2]) / seconds:.2f}"
        )
        print(f"  lines busy: {np.mean(busy):.1f}; a call lasts {np.mean([each.duration for each in records]):.1f} s")
    missed = [name for name, holds in checks.items() if not holds]
    print(f"  falls short in: {', '.join(missed)}" if missed else "  holds", flush=True)
    return not missed


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--lines", type=int, nargs="+", default=[32])
    parser.add_argument("--calls", type=int, help="how many of the recordings; all of them by default")
    parser.add_argument("--model", default="whisper")
    options = parser.parse_args()
    requests = named_requests()[: options.calls]
    by_spot = spotted(requests, options.model)
    held = [measure(lines, requests, by_spot, options.model) for lines in options.lines]
    sys.exit(not all(held))


if __name__ == "__main__":
    main()
