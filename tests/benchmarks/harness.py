"""What the benchmarks share: the data folder, a stopwatch, tables, and other processes."""

import json
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"
# The Python that has the optional `peers` group.
PEER_PYTHON = os.environ.get("PLANNER_PEER_PYTHON", sys.executable)


def timed(work, *arguments, **keywords):
    """What the call returns, and the seconds that it took."""
    start = time.perf_counter()
    outcome = work(*arguments, **keywords)
    return outcome, time.perf_counter() - start


def peak_megabytes():
    # On Linux, getrusage would report the parent's peak if that is higher.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    import psutil

    if hasattr(memory := psutil.Process().memory_info(), "peak_wset"):
        return memory.peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def print_table(headings, rows):
    """Markdown. Rows may come from a generator, and show as they come."""
    print("| " + " | ".join(headings) + " |")
    print("|" + "---|" * len(headings), flush=True)
    for row in rows:
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)
    print()


def in_process(arguments, *, python=sys.executable, seconds=None, environment=None):
    """The JSON that a fresh Python prints last, or None if it runs out of time."""
    command = [python, *map(str, arguments)]
    try:
        done = subprocess.run(
            command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, timeout=seconds, check=True
        )
    except subprocess.TimeoutExpired:
        return None
    return json.loads(done.stdout.splitlines()[-1])


def machine():
    processor = platform.processor() or platform.machine()
    if (description := Path("/proc/cpuinfo")).exists():
        names = [line for line in description.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].partition(":")[2].strip() if names else processor
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
