"""The CPU time of a whole quiet call, against another version's, side by side.

    python -m tests.benchmarks.cost --against 9207397

Over SIP, both servers run at once and take the same calls on every line. All of a server's processes count, from the
first call to the last. Then the same requests go through `Call` alone, to each version in turn.
"""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path

from tests.benchmarks.caller import converse
from tests.benchmarks.calling import DIRECTORY, by_kind, callers, footprint, named_requests, serving
from tests.benchmarks.cost import dialog_side
from tests.conftest import ROOT
from tests.telephony.phone import Phone
from tests.telephony.rough import served

AIM = 0.5


def unpack(revision, folder):
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return Path(folder)


def over_sip(trees, requests, lines):
    """For each tree: seconds a call by kind of process, and the extensions dialled."""

    def measure(server):
        before = footprint(server)[1]
        with (
            Phone() as phone,
            callers(lines, lambda n: converse(served(phone, server.address), requests[n]), len(requests)) as calls,
        ):
            dialled = [call.result().dialled for call in calls]
        return {kind: used / len(requests) for kind, used in (footprint(server)[1] - before).items()}, dialled

    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        return list(pool.map(measure, [stack.enter_context(serving(lines, "whisper", tree)) for tree in trees]))


def through_call(trees, requests):
    """The same, with `Call` as the one kind."""
    command, answers = [sys.executable, dialog_side.__file__, DIRECTORY], [[] for _ in trees]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        environments = [os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"} for tree in trees]
        workers = [stack.enter_context(subprocess.Popen(command, env=each, **pipes)) for each in environments]
        for request in requests:
            for worker, so_far in zip(workers, answers, strict=True):
                print(json.dumps({"audio": str(request.audio), "name": request.name}), file=worker.stdin, flush=True)
                so_far.append(json.loads(worker.stdout.readline()))
    return [({"Call": sum(a["seconds"] for a in each) / len(each)}, [a["dialled"] for a in each]) for each in answers]


def report(title, names, results, requests):
    print(f"{title}, {len(requests)} calls")
    for name, (seconds, dialled) in zip(names, results, strict=True):
        right = sum(extension == request.extension for extension, request in zip(dialled, requests, strict=True))
        milliseconds = {kind: 1000 * used for kind, used in seconds.items()}
        print(f"  {name}: {sum(milliseconds.values()):.0f} ms a call ({by_kind(milliseconds, '.0f')}); {right} right")
    theirs, ours = (sum(seconds.values()) for seconds, _ in results)
    print(f"  ratio {ours / theirs:.2f}", flush=True)
    return ours / theirs


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", default="9207397", metavar="REVISION")
    parser.add_argument("--calls", type=int, default=96)
    parser.add_argument("--lines", type=int, default=16)
    options = parser.parse_args()
    requests, names = named_requests()[: options.calls], (options.against, "this tree")
    with tempfile.TemporaryDirectory() as folder:
        trees = unpack(options.against, folder), ROOT
        ratio = report(f"Over SIP on {options.lines} lines", names, over_sip(trees, requests, options.lines), requests)
        report("Through Call alone", names, through_call(trees, requests), requests)
    sys.exit(ratio > AIM)


if __name__ == "__main__":
    main()
