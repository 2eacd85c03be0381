"""Shows how a long call is getting on, and passes on its warnings."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from types import FrameType, TracebackType
from typing import TypeAlias

from ._errors import InputWarning

Progress: TypeAlias = "bool | Callable[[str, float], object] | None"

# Work that ends sooner than this shows no bar.
_PATIENCE_S = 0.5
_BAR_WIDTH = 30
_PACKAGE = str(Path(__file__).parent)


class Watcher:
    """The library calls this about 20 times a second. As a context, it clears its bar."""

    def __init__(self, progress: Progress = None, quiet: bool = False) -> None:
        if progress is None:
            progress = not quiet and _is_watched()
        self._show = self._draw if progress is True else progress
        self._quiet = quiet
        self._start_s = time.monotonic()
        self._line = ""
        self._warned: set[str] = set()

    def __call__(self, stage: str, part_done: float, messages: list[str]) -> None:
        for message in messages:
            if not self._quiet and message not in self._warned:
                self._warned.add(message)
                self._write("")
                warnings.warn(message, InputWarning, stacklevel=_level_of_caller())
        if self._show:
            self._show(stage, part_done)

    def _draw(self, stage: str, part_done: float) -> None:
        if time.monotonic() - self._start_s > _PATIENCE_S:
            bar = "=" * int(part_done * _BAR_WIDTH)
            self._write(f"{stage} [{bar:<{_BAR_WIDTH}}] {part_done:4.0%}")

    def _write(self, line: str) -> None:
        if line != self._line:
            print(f"\r{line:<{len(self._line)}}\r", end="", file=sys.stderr, flush=True)
            self._line = line

    def __enter__(self) -> Watcher:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        self._write("")


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook, and no log."""
    is_terminal = getattr(sys.stderr, "isatty", bool)
    return type(sys.stderr).__module__.startswith("ipykernel") or is_terminal()


def _level_of_caller() -> int:
    """The `stacklevel` of the first frame outside this package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
