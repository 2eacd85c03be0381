"""The page of the docs runs as it is written."""

import re
from pathlib import Path

import pytest
from helpers import TRACES


def test_the_docs_code_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    page = (TRACES.parent / "docs" / "python.md").read_text(encoding="utf-8")
    (tmp_path / "traces").symlink_to(TRACES)
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})  # noqa: S102
    assert (tmp_path / "study" / "report.html").exists()
