"""Hands tasks to the native module. They are read by the same rules as a file."""

import json
import os
from collections.abc import Iterable
from typing import Any, TypeAlias

from ._native import Error, WholeNumbers
from ._tasks import Graph, Task

Path: TypeAlias = str | os.PathLike[str]
Tasks: TypeAlias = Path | Task | Iterable[Path] | Iterable[Task] | Iterable[Any]


def as_source(tasks: Tasks, needs_reader: bool) -> WholeNumbers | str | list[str]:
    """The paths, the tasks as they stand, or else the text of a file that holds them."""
    is_one = isinstance(tasks, str | bytes | os.PathLike | Task) or _is_networkx(tasks)
    items: list[Any] = list(tasks) if not is_one and isinstance(tasks, Iterable) else [tasks]
    if not items:
        raise Error("a task set needs at least one task")
    if not needs_reader and (whole := WholeNumbers.of(list(map(_plain_task, items)))):
        return whole
    if all(isinstance(item, str | bytes | os.PathLike) for item in items):
        return [os.fsdecode(item) for item in items]
    documents = (_document(position, item) for position, item in enumerate(items))
    return "".join(
        f"---\n{json.dumps(document, ensure_ascii=False, default=_plain)}\n"
        for document in documents
    )


def _plain_task(task: object) -> tuple[object, ...] | None:
    if not isinstance(task, Task) or not isinstance(graph := task.graph, Graph):
        return None
    if task.jitter or task.pipeline or task.pools or graph.pools or graph.delays:
        return None
    if task.priority is not None or task.offset is not None or task.max_period is not None:
        return None
    if task.blocking or task.let or graph.locks or graph.non_preemptive or graph.deadlines:
        return None
    deadline = task._stated_deadline()
    return (task.name, task.period, deadline, graph.wcets, graph.edges, graph.conditionals)


def _is_networkx(graph: object) -> bool:
    return hasattr(graph, "is_directed")


def _document(position: int, item: object) -> dict[str, object]:
    task = item if isinstance(item, Task) else Task(item)
    graph = task.graph
    if isinstance(graph, Graph):
        nodes, edges = graph._nodes(), graph._edges()
        keys: dict[str, object] = {"conditionals": graph.conditionals}
    elif _is_networkx(graph):
        nodes, edges = graph.nodes(data=True), graph.edges(data=True)
        keys = {**graph.graph, "directed": graph.is_directed()}
    else:
        raise TypeError(f"give either paths, or tasks with graphs, not {type(graph).__name__}")
    keys["name"] = keys.get("name") or f"task_{position}"
    return {
        "graph": keys | task._keys(),
        "nodes": [{**data, "id": str(node)} for node, data in nodes],
        "edges": [{**data, "source": str(start), "target": str(end)} for start, end, data in edges],
    }


def _plain(value: Any) -> object:
    """For what JSON lacks: numpy's types, sets and decimals."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, set | frozenset) else str(value)
