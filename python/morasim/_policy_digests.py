"""Notices that a policy has been edited since a study stored its runs.

A study knows a policy by its name. In a notebook one edits the class and runs the cell again,
and would silently get the old code's results.
"""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import CodeType

from ._policy import Policy, name_of
from ._watch import Watcher

_FILE = "python-policies.json"


@contextlib.contextmanager
def watching_for_edits(policies: Sequence[Policy], study: Path, watcher: Watcher) -> Iterator[None]:
    """Warns before the sweep. After it, even if it was stopped, notes the policies that are new."""
    file, has_runs = study / _FILE, (study / "study.json").exists
    stored: dict[str, str] = {}
    with contextlib.suppress(OSError, ValueError):
        stored = json.loads(file.read_bytes()) if has_runs() else {}
    digests = {name_of(policy): _digest(policy) for policy in policies}
    for name, digest in digests.items():
        if stored.get(name, digest) != digest:
            message = (
                f"the policy {name} has changed since {study} stored runs of it, which are used "
                "as they are; give it another `name`, or the study another `out`"
            )
            watcher("", 0.0, [message])
    try:
        yield
    finally:
        if digests.keys() - stored.keys() and has_runs():
            file.write_text(json.dumps(digests | stored, indent=2) + "\n")


def _digest(policy: Policy) -> str:
    """Of its methods' code, and of those of its attributes that are numbers, words or arrays."""
    own_classes = [each for each in type(policy).__mro__ if each not in Policy.__mro__]
    members = [item for each in own_classes for item in vars(each).items()]
    members += getattr(policy, "__dict__", {}).items()
    digest = hashlib.sha256()
    for name, value in members:
        if inspect.isfunction(value):
            digest.update(repr((name, _content(value.__code__))).encode())
        elif isinstance(value, int | float | str) and not name.startswith("__"):
            digest.update(repr((name, value)).encode())
        elif type(value).__name__ == "ndarray" and not value.dtype.hasobject:
            digest.update(value.tobytes())
    return digest.hexdigest()


def _content(constant: object) -> object:
    """Without lines, addresses and the order of sets, which change while the code does not."""
    if isinstance(constant, CodeType):
        return constant.co_code, constant.co_names, [_content(each) for each in constant.co_consts]
    return sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant
