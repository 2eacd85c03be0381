"""What the three forms of the environment share."""

from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from .._errors import InputError

Observation: TypeAlias = NDArray[np.float32]
Info: TypeAlias = dict[str, Any]

_HUGE = np.finfo(np.float32).max
# Rate, SINR in dB, load, own cell, and whether the link exists. The SINR's ends are float32's.
_LOWEST = np.array([0, -400, 0, 0, 0], np.float32)
_HIGHEST = np.array([_HUGE, 400, _HUGE, 1, 1], np.float32)


def observation_space(*shape: int) -> spaces.Space[Any]:
    """For an array of links."""
    low, high = (np.tile(end, (*shape, 1)) for end in (_LOWEST, _HIGHEST))
    return spaces.Box(low, high, dtype=np.float32)


def draw_seed(random: np.random.Generator) -> int:
    """From so many that training all but never meets a seed that an agent is scored on."""
    return int(random.integers(2**63))


def refuse_rendering(render_mode: str | None) -> None:
    if render_mode is not None:
        raise InputError(f"`render_mode` is {render_mode!r}, but this environment draws nothing")
