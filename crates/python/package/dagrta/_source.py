"""Hands paths or tasks to the native module. Tasks are read by the same rules as a file."""

import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from ._native import Error, WholeNumbers
from ._tasks import Task, in_native_form, is_networkx

Path: TypeAlias = str | os.PathLike[str]
Tasks: TypeAlias = Path | Task | Iterable[Path] | Iterable[Task] | Iterable[Any]


def as_source(tasks: Tasks, needs_reader: bool) -> WholeNumbers | str | list[str]:
    """The paths, the tasks as they stand, or else the text of a file that holds them."""
    is_one = isinstance(tasks, str | bytes | os.PathLike | Task) or is_networkx(tasks)
    items: list[Any] = list(tasks) if not is_one and isinstance(tasks, Iterable) else [tasks]
    if not items:
        raise Error("a task set needs at least one task")
    if all(isinstance(item, str | bytes | os.PathLike) for item in items):
        return [os.fsdecode(item) for item in items]
    return in_native_form(items, needs_reader)
