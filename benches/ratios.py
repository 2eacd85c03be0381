"""Measures morasim against its peers and itself. usage: ratios.py MORASIM [COMPARISON...]

The two sides of a ratio run in turn, several times, so that a machine's changing load falls on
both. The median ratio is shown, with the least and the greatest.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROUNDS = 3


@dataclass
class Cost:
    wall_s: float
    cpu_s: float
    peak_bytes: int
    output: str


def cost_of(command: list[str]) -> Cost:
    """Runs a command in an empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        start_s = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        wall_s = time.perf_counter() - start_s
    if status != 0:
        raise SystemExit(f"{' '.join(command)} failed")
    return Cost(wall_s, usage.ru_utime + usage.ru_stime, 1024 * usage.ru_maxrss, output)


def morasim(arguments: str) -> Cost:
    return cost_of([str(Path(sys.argv[1]).resolve()), *arguments.split(), "--json", "--quiet"])


def wall_s(arguments: str) -> Callable[[], float]:
    return lambda: morasim(arguments).wall_s


def event_ns(arguments: str) -> Callable[[], float]:
    """The CPU time of a whole run on one thread, start and all, over its events."""

    def measure() -> float:
        cost = morasim(f"run {arguments} --warmup 0 --threads 1")
        return 1e9 * cost.cpu_s / int(json.loads(cost.output)["events"])

    return measure


def compare(title: str, unit: str, above: Callable[[], float], below: Callable[[], float]) -> None:
    pairs = [(above(), below()) for _ in range(ROUNDS)]
    least, *_, greatest = ratios = sorted(one / other for one, other in pairs)
    sides = " against ".join(f"{statistics.median(side):.4g}" for side in zip(*pairs, strict=True))
    spread = f"{least:.2f} to {greatest:.2f}"
    print(f"{title}: {statistics.median(ratios):.2f} times ({spread}); {sides} {unit}", flush=True)


def peer_ns(driver: str, events_per_s: float) -> Callable[[], float]:
    """A driver prints its peer's CPU seconds for each simulated second."""
    command = [sys.executable, str(Path(__file__).resolve().with_name(driver))]
    return lambda: 1e9 * float(cost_of(command).output) / events_per_s


def crrm() -> None:
    compare(
        "CRRM against run paper",
        "ns for each user and second",
        peer_ns("crrm_driver.py", 570),
        event_ns("paper --duration 4000"),
    )


def handoverlab() -> None:
    compare(
        "HandoverLab against run urban --policy a3",
        "ns for each user and step",
        peer_ns("handoverlab_driver.py", 570 / 0.04),
        event_ns("urban --policy a3 --duration 600"),
    )


def timed() -> None:
    urban = event_ns("urban --duration 300")
    under_a3 = event_ns("urban --duration 300 --policy a3")
    compare("GLLG against A3 on urban", "ns an event", urban, under_a3)
    compare("hetnet against urban", "ns an event", event_ns("hetnet --duration 300"), urban)


def threads() -> None:
    one, two = (wall_s(f"run city --duration 120 --threads {count}") for count in (1, 2))
    compare("run city, one thread against two", "s", one, two)


def size() -> None:
    large = event_ns("pedestrian --rings 105 --duration 20")
    compare(
        "100,173 cells against 57", "ns an event", large, event_ns("pedestrian --duration 8000")
    )
    for duration_s in (10, 40):
        cost = morasim(f"run pedestrian --rings 105 --warmup 0 --duration {duration_s}")
        users = float(json.loads(cost.output)["mean_users"])
        print(f"  memory after {duration_s} s: {cost.peak_bytes / users:.0f} bytes a user")


def files() -> None:
    run = "run paper --duration 2000 --threads 1"
    compare("with --out against without", "s", wall_s(f"{run} --out results"), wall_s(run))


def bound() -> None:
    computed = wall_s("run paper --bound --warmup 0 --duration 300 --threads 1")
    compare("real time against run paper --bound", "s", lambda: 300.0, computed)


def sweeps() -> None:
    sweep = "sweep --out study --seeds 4"
    six = wall_s(f"{sweep} --vary m=0..5 --threads 1")
    compare(
        "a sweep, one thread against two", "s", six, wall_s(f"{sweep} --vary m=0..5 --threads 2")
    )
    compare("six values of m against one", "s", six, wall_s(f"{sweep} --vary m=3 --threads 1"))
    compare(
        "the same against a sweep that varies nothing", "s", six, wall_s(f"{sweep} --threads 1")
    )


def main() -> None:
    every = (crrm, handoverlab, timed, threads, size, files, bound, sweeps)
    comparisons = {each.__name__: each for each in every}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(comparisons):
        raise SystemExit(f"usage: ratios.py MORASIM [{' | '.join(comparisons)}]...")
    for name in sys.argv[2:] or comparisons:
        comparisons[name]()


if __name__ == "__main__":
    main()
