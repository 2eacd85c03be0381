"""The vector form, the PettingZoo form and the score agree with the single environment."""

from typing import Any

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from helpers import SMALL, TRACES, Strongest
from pettingzoo.test import parallel_api_test, parallel_seed_test

import morasim
from morasim.rl import HandoffVectorEnv

ID = "morasim/Handoff-v0"
CHURN: dict[str, Any] = {**SMALL, "warmup": 0, "toll": 0.3, "set": {"population.mean_stay_s": 5}}


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("handover", ["instant", "timed"])
def test_the_vector_form_equals_as_many_single_ones(threads: int, handover: str) -> None:
    world = {**CHURN, "handover": handover, "quiet": True}
    native = gymnasium.make_vec(ID, num_envs=5, threads=threads, **world)
    singles = gymnasium.make_vec(ID, num_envs=5, vectorization_mode="sync", **world)
    assert isinstance(native, HandoffVectorEnv)
    assert native.observation_space == singles.observation_space
    assert native.action_space == singles.action_space

    def assert_same(ours: tuple[Any, ...], theirs: tuple[Any, ...]) -> None:
        for one, other in zip(ours[:-1], theirs[:-1], strict=True):
            np.testing.assert_array_equal(one, other, strict=True)
        np.testing.assert_equal(ours[-1], theirs[-1])

    assert_same(native.reset(seed=20), singles.reset(seed=20))
    ends = 0
    for step in range(32):
        actions = native.action_space.sample()
        stepped = native.step(actions)
        assert_same(stepped, singles.step(actions))
        ends += stepped[3].sum()
        if step == 14:
            some = np.array([True, False, False, True, False])
            ours, theirs = (envs.reset(options={"reset_mask": some}) for envs in (native, singles))
            assert data_equivalence(ours[0], theirs[0], exact=True)
    assert ends == 13
    assert_same(native.reset(), singles.reset())


def test_wrong_actions_name_their_environment() -> None:
    envs = gymnasium.make_vec(ID, num_envs=2, scenario="paper", **SMALL)
    with pytest.raises(morasim.Error, match="reset"):
        envs.step(np.zeros((2, 42), int))
    envs.reset(seed=0)
    with pytest.raises(morasim.InputError, match="row 0 of environment 1 is 9"):
        envs.step([[0] * 42, [9] * 42])
    with pytest.raises(morasim.InputError, match=r"must have \(2, 42\)"):
        envs.step([0] * 84)
    assert list(envs.step(np.zeros((2, 42), int))[4]["time_s"]) == [1, 1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "world",
    [CHURN, {"scenario": "urban", **SMALL}, {"trace": TRACES / "grid.fcd.xml", "duration": 30}],
)
def test_pettingzoos_checks_pass(world: dict[str, Any]) -> None:
    parallel_api_test(morasim.parallel_env(**world), num_cycles=50)
    parallel_seed_test(lambda: morasim.parallel_env(**world), num_cycles=10)


@pytest.mark.parametrize("shared_reward", [False, True])
def test_each_agent_has_her_row_of_the_single_environment(shared_reward: bool) -> None:
    single = gymnasium.make(ID, **CHURN)
    parallel = morasim.parallel_env(shared_reward=shared_reward, **CHURN)
    single.reset(seed=4)
    parallel.reset(seed=4)
    with pytest.raises(morasim.InputError, match="user_0 has no action"):
        parallel.step({})
    while parallel.agents:
        action = single.action_space.sample()
        observation, reward, _, _, info = single.step(action)
        seen, rewards, _, _, infos = parallel.step(dict(zip(parallel.agents, action, strict=True)))
        np.testing.assert_array_equal(list(seen.values()), observation)
        own = info["user_utility"] - 0.3 * info["user_handoffs"]
        np.testing.assert_array_equal(list(rewards.values()), reward if shared_reward else own)
    assert infos["user_0"]["summary"] == info["summary"]


@pytest.mark.parametrize("agent", [lambda seen: np.zeros(len(seen), int), Strongest()])
def test_a_score_holds_the_agent_against_the_others_on_the_same_worlds(agent: Any) -> None:
    score = morasim.score(agent, "pedestrian", seeds=[5, 6, 7], toll=0.2, m=1, **SMALL)
    table = score.table
    assert list(table.index) == ["agent", "gllg", "a3", "strongest", "ceiling", "bound"]
    assert table.loc["strongest"].equals(table.loc["agent"])
    utility = table["utility"]
    assert utility["agent"] < utility["ceiling"] <= utility["bound"] > utility["gllg"]

    vary = {"policy": ["strongest", "gllg", "a3"]}
    study = morasim.sweep(
        "pedestrian", vary=vary, seed=5, seeds=3, m=1, bound=True, quiet=True, **SMALL
    )
    swept = study.table.set_index("policy")
    columns = ["utility", "utility_ci95", "utility_diff", "utility_diff_ci95"]
    assert table.loc[["gllg", "a3"], columns].equals(swept.loc[["gllg", "a3"], columns])
    assert table["utility_diff"]["ceiling"] == pytest.approx(swept["ceiling_gap"]["strongest"])
    assert "±" in str(score)
    assert "<svg" in score._repr_html_()


def test_a_scores_reward_is_the_mean_of_the_environments() -> None:
    class Model:
        def predict(self, observation: Any, deterministic: bool) -> tuple[Any, None]:
            return np.ones(len(observation), int), None

    world = {"scenario": "paper", "warmup": 0, "toll": 0.3, **SMALL}
    env = gymnasium.make(ID, **world)
    env.reset(seed=1)
    rewards = [float(env.step([1] * 42)[1]) for _ in range(10)]
    table = morasim.score(Model(), seeds=1, bound=False, **world).table
    assert table["reward"]["agent"] == pytest.approx(np.mean(rewards))
    assert "bound" not in table.index


def test_the_vector_form_takes_a_limit_on_steps() -> None:
    envs = gymnasium.make_vec(ID, num_envs=2, max_episode_steps=3, **SMALL)
    envs.reset(seed=0)
    truncated = [bool(envs.step(envs.action_space.sample())[3].all()) for _ in range(7)]
    assert truncated == [False, False, True, False, False, False, True]


def test_a_step_on_a_signal_log_is_the_logs_own_period() -> None:
    assert HandoffVectorEnv(trace=TRACES / "drive.log.csv").period_s == 0.2
