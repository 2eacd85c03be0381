"""Policies in Python have the library's hooks and view, and cannot misuse them."""

import threading
import traceback
from collections import Counter
from collections.abc import Callable
from typing import Any

import pytest
from helpers import SMALL, Strongest, but_for_policy

import morasim
from morasim import Failure, Move, Network, Report

CHURN: dict[str, Any] = {**SMALL, "set": {"population.mean_stay_s": 5}}


class Gllg(morasim.Policy):
    """The paper's algorithm, without hysteresis."""

    longest_chain = 3

    def choose_cell(self, network: Network, report: Report) -> int:
        rates = network.offered_rates_mbps(report)
        return max(rates, key=rates.__getitem__)

    def on_join(self, network: Network, user: int) -> None:
        self.chain(network, network.moves_from, network.cell(user), network.operator(user))

    def on_leave(self, network: Network, operator: int, cell: int) -> None:
        self.chain(network, network.moves_into, cell, operator)

    def on_move(self, network: Network, user: int, left: int | None) -> None:
        if left is not None:
            cell, operator = network.cell(user), network.operator(user)
            self.chain(network, network.moves_into, left, operator)
            self.chain(network, network.moves_from, cell, operator)

    def chain(
        self, network: Network, moves_at: Callable[[int, int], list[Move]], cell: int, operator: int
    ) -> None:
        cells = [cell]
        for step in range(1, self.longest_chain + 1):
            is_last = step == self.longest_chain
            moves = [move for cell in cells for move in moves_at(cell, operator)]
            gains = [move.utility_gain if is_last else move.rate_factor - 1 for move in moves]
            if max(gains, default=0) <= 1e-9:
                break
            best = moves[gains.index(max(gains))]
            assert network.hand_off(best)
            cells = [best.from_cell, best.to_cell]
        network.end_chain()


def test_the_strongest_cell_in_python_equals_the_built_in_one() -> None:
    own, built_in = (morasim.run("paper", policy=p, **SMALL) for p in (Strongest(), "strongest"))
    assert own.summary["policy"] == "Strongest"
    assert but_for_policy(own.summary) == but_for_policy(built_in.summary)
    assert own.handoffs.equals(built_in.handoffs)


@pytest.mark.parametrize("slicing", ["dynamic", "static"])
@pytest.mark.parametrize("handover", ["instant", "timed"])
def test_gllg_in_python_makes_the_built_in_ones_chains(slicing: str, handover: str) -> None:
    options = {**CHURN, "slicing": slicing, "handover": handover, "quiet": True}
    own, built_in = (morasim.run(policy=each, **options).summary for each in (Gllg(), "gllg"))
    assert own["handoffs"]["chain"] > 0
    assert but_for_policy(own) == but_for_policy(built_in)


def test_a_policy_is_told_of_failures_and_samples() -> None:
    class Loyal(morasim.Policy):
        def __init__(self) -> None:
            self.failures: list[Failure] = []
            self.told: Counter[str] = Counter()

        def choose_cell(self, network: Network, report: Report) -> int:
            return (report.serving or report.links[0]).cell

        def on_failure(self, network: Network, failure: Failure) -> None:
            self.failures.append(failure)
            assert not network.is_served(failure.user)

        def on_served(self, network: Network, user: int) -> None:
            self.told["served"] += network.is_served(user)

        def on_sample(self, network: Network) -> None:
            self.told["sample"] += 1
            assert sum(map(network.users_in, range(21))) == len(network.users()) == 42

    policy = Loyal()
    run = morasim.run("urban", policy=policy, warmup=0, latency=True, **SMALL)
    told = [(each.time_s, each.user, each.cell, each.kind) for each in policy.failures]
    assert told == list(run.failures[["time_s", "user", "cell", "kind"]].itertuples(index=False))
    assert policy.told["served"] > len(told) / 2 > 0
    assert policy.told["sample"] == 10


@pytest.mark.parametrize("hook", ["choose_cell", "on_start", "on_join", "on_leave", "on_sample"])
@pytest.mark.parametrize("call", [morasim.run, morasim.sweep])
def test_an_exception_arrives_with_its_traceback(hook: str, call: Callable[..., object]) -> None:
    def stumble(*_: object) -> None:
        raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine") as raised:
        call(policy=type("Failing", (Strongest,), {hook: stumble}), **CHURN)
    assert traceback.extract_tb(raised.tb)[-1].name == "stumble"


def run_with(**hooks: Callable[..., object]) -> morasim.Run:
    methods = {name: staticmethod(hook) for name, hook in hooks.items()}
    return morasim.run(policy=type("Own", (Strongest,), methods), **CHURN)


@pytest.mark.parametrize(
    ("choose_cell", "kind", "message"),
    [
        (lambda _, report: None, TypeError, "must return a cell's number.*not None"),
        (lambda _, report: report.links[0], TypeError, r"not Link\(cell="),
        (lambda _, report: -1, morasim.InputError, "cell -1 .* cannot hear it"),
        (lambda network, report: network.cell(report.user), morasim.InputError, "is joining"),
        (lambda network, _: network.weight(64), morasim.InputError, "no operator 64"),
        (lambda network, _: network.end_chain(), RuntimeError, "only in on_join"),
    ],
)
def test_a_policys_mistake_is_explained(
    choose_cell: Callable[..., object], kind: type[Exception], message: str
) -> None:
    with pytest.raises(kind, match=message):
        run_with(choose_cell=choose_cell)


def test_what_is_no_policy_is_refused() -> None:
    with pytest.raises(TypeError, match=r"morasim\.Policy"):
        morasim.run(policy=max)  # type: ignore[arg-type]


def test_a_view_that_is_kept_raises() -> None:
    views: list[Network] = []

    def on_sample(network: Network) -> None:
        for view in views:
            with pytest.raises(RuntimeError, match="kept past"):
                view.users()
        views.append(network)

    run_with(on_sample=on_sample)
    with pytest.raises(RuntimeError, match="kept past"):
        views[-1].load(0)


def test_a_view_may_be_used_by_another_thread_until_its_call_ends() -> None:
    threads, ends = [], []

    def read_on(network: Network) -> None:
        try:
            while True:
                [network.moves_of(user) for user in network.users()]
        except RuntimeError as error:
            ends.append(str(error))

    def on_sample(network: Network) -> None:
        threads.append(threading.Thread(target=read_on, args=[network]))
        threads[-1].start()

    run_with(on_sample=on_sample)
    for thread in threads:
        thread.join()
    assert len(ends) == 20
    assert all("kept past" in end for end in ends)


def test_an_old_move_never_moves_another_user() -> None:
    moves: list[Move] = []
    made: list[tuple[float, int]] = []

    def on_sample(network: Network) -> None:
        made.extend((network.now, move.user) for move in moves if network.hand_off(move))
        moves.extend(move for user in network.users() for move in network.moves_of(user)[:1])
        assert network.load(2**32 - 1) == len(network.moves_from(2**32 - 1)) == 0

    for _ in range(2):
        made.clear()
        chained = run_with(on_sample=on_sample).handoffs.query("cause == 'chain'")
        measured = [each for each in made if each[0] > 10]
        assert measured == list(zip(chained["time_s"], chained["user"], strict=True))
        assert measured


def test_a_policy_may_make_runs_of_its_own_but_not_without_end() -> None:
    inner: list[morasim.Run] = []
    outer = run_with(on_start=lambda _: inner.append(run_with()))
    assert inner[0].summary == outer.summary

    def recurse(_: object) -> None:
        run_with(on_sample=recurse)

    with pytest.raises(RecursionError):
        recurse(None)
