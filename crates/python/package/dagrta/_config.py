"""Configs, from a path, a preset's name or a dict."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._arguments import as_text
from ._source import Path

Config: TypeAlias = Path | Mapping[str, Any]

_NAME = "<config>"


def load(
    config: Config, analyses: list[str] | None, tests: list[str], **arguments: object
) -> _native.Config:
    if not isinstance(config, Mapping):
        return _native.Config(os.fspath(config), None, analyses, tests, as_text(**arguments))
    try:
        return _native.Config(
            _NAME, "\n".join(_entries(config)), analyses, tests, as_text(**arguments)
        )
    except _native.Error as error:
        # A dict has no lines.
        raise _native.Error(re.sub(rf"^{_NAME}, line \d+", _NAME, str(error))) from None


def _entries(table: Mapping[str, Any]) -> list[str]:
    given = ((key, value) for key, value in table.items() if value is not None)
    return [f"{_toml(str(key))} = {_toml(value)}" for key, value in given]


def _toml(value: Any) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_entries(value))} }}"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    # Numbers may be quoted. A float such as 3 * 0.1 loses its noise.
    text = str(round(value, 12) if isinstance(value, float) else value)
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
