"""Keywords become the words of a command, so both have the same options and the same messages."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError, KeywordError
from ._frames import Frames, is_frame

if TYPE_CHECKING:
    import pandas as pd

File: TypeAlias = str | os.PathLike[str]
Trace: TypeAlias = "File | pd.DataFrame | Iterable[File | pd.DataFrame]"

MAX_VARIED_VALUES = 10_000
# The options that the command line takes several times. Another's values are joined by commas.
_REPEATED = {"baseline", "sbatch", "set", "trace", "vary"}


def task(
    command: str, operands: Iterable[Any], options: Mapping[str, Any], frames: Frames
) -> _native.Task:
    """`operands` are the words that follow the options: a scenario, or the files of a trace."""
    words = [command]
    for keyword, value in options.items():
        option = "--" + keyword.replace("_", "-")
        if keyword in ("help", "verbose"):
            raise KeywordError(f"`{keyword}` is only for the command line")
        if value is None or value is False:
            _refuse_unknown(command, option)
        elif value is True or (_is_numpy_bool(value) and value):
            words.append(option)
        elif not _is_numpy_bool(value):
            words += [f"{option}={text}" for text in _option_values(keyword, value, frames)]
    words += ["--", *(_text(operand, frames) for operand in operands)]
    return _parse(words)


def listed(value: Any) -> list[Any]:
    """The items of a collection, or else the value alone."""
    is_one = isinstance(value, str | bytes | Mapping) or is_frame(value)
    return list(value) if isinstance(value, Iterable) and not is_one else [value]


def _parse(words: list[str]) -> _native.Task:
    try:
        return _native.Task(words)
    except InputError as error:
        unknown = re.match(r"unexpected argument '--(.+?)' found", str(error))
        if not unknown:
            raise
        similar = re.search(r"a similar argument exists: '--(.+?)'", str(error))
        keywords = [found[1].replace("-", "_") for found in (unknown, similar) if found]
        guess = f"did you mean `{keywords[1]}`? " if similar else ""
        raise KeywordError(
            f"unknown keyword `{keywords[0]}`: unexpected argument '--{unknown[1]}'\n"
            f"  help: {guess}`morasim {words[0]} --help` lists the options, "
            "and set={KEY: VALUE} sets any scenario key"
        ) from None


def _refuse_unknown(command: str, option: str) -> None:
    """For a keyword that adds no word to the command."""
    try:
        _parse([command, option])
    except KeywordError:
        raise
    except InputError:
        pass


def _option_values(keyword: str, value: Any, frames: Frames) -> list[str]:
    if isinstance(value, Mapping) and keyword == "vary":
        return [f"{key}={_varied(key, values, frames)}" for key, values in value.items()]
    if isinstance(value, Mapping) and keyword == "budget":
        # The limit on handoffs comes first, and has no name.
        limits = sorted(value.items(), key=lambda limit: limit[0] != "handoffs")
        return [",".join(f"{name}={most}".removeprefix("handoffs=") for name, most in limits)]
    if isinstance(value, Mapping):
        texts = [f"{key}={_setting(item, frames)}" for key, item in _flattened(value)]
    else:
        texts = [_text(item, frames) for item in listed(value)]
    return texts if keyword in _REPEATED else [",".join(texts)]


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _varied(key: str, values: Any, frames: Frames) -> str:
    if isinstance(values, str):
        return values
    if isinstance(values, range) and values[MAX_VARIED_VALUES:]:
        raise InputError(f"`{key}` is varied over more than {MAX_VARIED_VALUES} values")
    texts = [_setting(value, frames) for value in listed(values)]
    is_ambiguous = re.compile(r'[^(\["].*,').match
    return ",".join(_quoted(text) if is_ambiguous(text) else text for text in texts)


def _setting(value: Any, frames: Frames, is_inner: bool = False) -> str:
    """As `--set` takes it. That is RON, in which only an inner word needs quotes."""
    if isinstance(value, bool) or _is_numpy_bool(value):
        return "true" if value else "false"
    if isinstance(value, Mapping):
        fields = (f"{key}: {_setting(item, frames, True)}" for key, item in value.items())
        return f"({', '.join(fields)})"
    if isinstance(value, str | os.PathLike) or is_frame(value):
        return _quoted(_text(value, frames)) if is_inner else _text(value, frames)
    if isinstance(value, Iterable):
        items = ", ".join(_setting(item, frames, True) for item in value)
        return f"({items})" if isinstance(value, tuple) else f"[{items}]"
    return str(value)


def _text(value: Any, frames: Frames) -> str:
    if is_frame(value):
        value = frames.file_of(value)
    return os.fsdecode(value) if isinstance(value, bytes | os.PathLike) else str(value)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _is_numpy_bool(value: Any) -> bool:
    return type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_")
