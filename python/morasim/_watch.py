"""Shows how a long call is getting on, and passes on its warnings."""

from __future__ import annotations

import atexit
import sys
import threading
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
_LONGEST_WAIT_AT_EXIT_S = 10.0

# The calls under way, each with its thread.
_calls: dict[Watcher, threading.Thread] = {}
_is_exiting = threading.Event()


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
        _stop_if_exiting()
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
        _stop_if_exiting()
        _calls[self] = threading.current_thread()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        del _calls[self]
        self._write("")


@atexit.register
def _stop_calls() -> None:
    """Python is about to kill its daemon threads, which aborts the process if Rust called them."""
    _is_exiting.set()
    deadline_s = time.monotonic() + _LONGEST_WAIT_AT_EXIT_S
    while any(each.is_alive() for each in list(_calls.values())) and time.monotonic() < deadline_s:
        time.sleep(0.01)


def _stop_if_exiting() -> None:
    if _is_exiting.is_set() and threading.current_thread().daemon:
        raise SystemExit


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
