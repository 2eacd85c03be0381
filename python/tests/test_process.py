"""Signals, threads, forks and imports."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from helpers import SMALL, Strongest, command, python

import morasim

INSTALLED_COMMAND = str(Path(sys.executable).with_name("morasim"))
POLICY = """
class Own(morasim.Policy):
    def choose_cell(self, network, report):
        return report.links[0].cell
"""


@pytest.mark.parametrize(
    "call", ["run(", "sweep(", "run(policy=Own,", "sweep(policy=Own,", "score(Own,"]
)
def test_ctrl_c_stops_a_long_call_and_the_next_one_works(call: str) -> None:
    done = python(f"""
import os, signal, threading, morasim
{POLICY}
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    morasim.{call} duration=3e7)
except KeyboardInterrupt:
    print(morasim.run(duration=2).summary["samples"])
""")
    assert done.stdout == "2\n", done.stderr


def test_other_threads_go_on_during_a_run_and_can_stop_it(tmp_path: Path) -> None:
    is_simulating, has_counted = threading.Event(), threading.Event()

    def progress(stage: str, part_done: float) -> None:
        if stage == "Simulating" and 0 < part_done < 1:
            is_simulating.set()
        if has_counted.is_set():
            raise TimeoutError

    with ThreadPoolExecutor() as pool:
        running = pool.submit(morasim.run, duration=3e7, progress=progress, out=tmp_path, threads=1)
        assert is_simulating.wait(60)
        has_counted.set()
        assert isinstance(running.exception(60), TimeoutError)
    assert not list(tmp_path.iterdir())


def test_a_long_call_draws_a_bar_and_clears_it() -> None:
    done = python(f"""
import time, morasim
{POLICY}
    def on_sample(self, network):
        time.sleep(0.05)
morasim.run(policy=Own, duration=20, progress=True)
""")
    assert "Simulating [===" in done.stderr
    assert not done.stderr.splitlines()[-1].strip()


def test_runs_on_several_threads_give_the_same() -> None:
    def utility(policy: str | morasim.Policy) -> float:
        return float(morasim.run(policy=policy, **SMALL).summary["utility"])

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(utility, ["strongest", Strongest()] * 4))) == 1


def test_a_forked_child_goes_on_and_leaves_its_parents_tables() -> None:
    done = python(f"""
import os, sys, gymnasium, morasim
{POLICY}
run = morasim.run(policy=Own, duration=2)
envs = gymnasium.make_vec("morasim/Handoff-v0", num_envs=4, threads=2, rings=1)
envs.reset(seed=0)
actions = envs.action_space.sample()
if child := os.fork():
    assert os.waitpid(child, 0)[1] == 0
print(envs.step(actions)[1].sum(), len(run.samples), morasim.run(duration=2).summary["utility"])
""")
    in_child, in_parent = done.stdout.splitlines()
    assert (in_child, done.returncode) == (in_parent, 0), done.stderr


def test_the_interpreter_may_end_during_a_run() -> None:
    done = python(f"""
import threading, time, morasim
{POLICY}
for policy in "gllg", Own:
    options = dict(policy=policy, duration=3e7)
    threading.Thread(target=morasim.run, kwargs=options, daemon=True).start()
time.sleep(1)
""")
    assert (done.returncode, done.stderr) == (0, "")


def test_the_import_is_light_and_gymnasium_may_come_after_it() -> None:
    done = python("""
import importlib.util, pathlib, sys
def caught_signals():
    status = pathlib.Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return [int(line.split()[1], 16) % 2**31 for line in lines if line.startswith("SigCgt")]
before = caught_signals()
import morasim
morasim.run(duration=2)
assert caught_signals() == before
assert not {"numpy", "pandas", "gymnasium"} & set(sys.modules)
assert importlib.util.find_spec("gymnasium")
import gymnasium
print(gymnasium.make("morasim/Handoff-v0", scenario="paper").reset(seed=1)[0].shape)
""")
    assert done.stdout == "(570, 4, 5)\n", done.stderr


def test_the_installed_command_is_the_command() -> None:
    for words in ["run", "--duration", "3"], ["run", "--hysteresis", "0"], ["--version"]:
        ours, theirs = command(*words, program=INSTALLED_COMMAND), command(*words)
        assert vars(ours) | {"args": 0} == vars(theirs) | {"args": 0}
    assert command("--version").stdout.split() == ["morasim", morasim.__version__]
    assert command("-m", "morasim", "scenario", program=sys.executable).stdout.startswith("//")


def test_the_installed_command_dies_of_a_signal_and_leaves_no_partial_file(tmp_path: Path) -> None:
    words = [INSTALLED_COMMAND, "run", "--duration", "3e7", "--out", str(tmp_path)]
    with subprocess.Popen(words) as child:
        deadline_s = time.monotonic() + 30
        while len(begun := list(tmp_path.iterdir())) < 3 and time.monotonic() < deadline_s:
            time.sleep(0.05)
        child.terminate()
    assert (len(begun) >= 3, child.returncode) == (True, -signal.SIGTERM)
    assert not list(tmp_path.iterdir())
