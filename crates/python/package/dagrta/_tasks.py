"""Tasks in memory. They go through the same reader as a file, and so by the same rules."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeAlias

from ._native import Error

Time: TypeAlias = int | float | Decimal | str
Path: TypeAlias = str | os.PathLike[str]


@dataclass
class Graph:
    """A DAG that needs no networkx. Nodes are numbered from 0."""

    wcets: list[Time]
    edges: list[tuple[int, int]] = field(default_factory=list)
    conditionals: list[tuple[int, int]] = field(default_factory=list)

    def to_networkx(self) -> Any:
        """The same as a `networkx.DiGraph`."""
        import networkx

        graph = networkx.DiGraph(conditionals=self.conditionals)
        graph.add_nodes_from((node, {"wcet": wcet}) for node, wcet in enumerate(self.wcets))
        graph.add_edges_from(self.edges)
        return graph


@dataclass
class Task:
    """A `Graph`, or a networkx `DiGraph` with a `wcet` on each node, and its timing.

    A time is a number, or text with a unit such as `"250 us"`. The deadline is by default the
    period, and a smaller `priority` is higher.
    """

    graph: Any
    period: Time | None = None
    deadline: Time | None = None
    name: str | None = None
    priority: int | None = None


Tasks: TypeAlias = Path | Task | Iterable[Path] | Iterable[Task] | Iterable[Any]


def as_source(tasks: Tasks) -> str | list[str]:
    """The paths, or else the text of a file that holds the tasks."""
    is_one = isinstance(tasks, str | bytes | os.PathLike | Task) or _is_networkx(tasks)
    items: list[Any] = list(tasks) if not is_one and isinstance(tasks, Iterable) else [tasks]
    if not items:
        raise Error("a task set needs at least one task")
    if all(isinstance(item, str | bytes | os.PathLike) for item in items):
        return [os.fsdecode(item) for item in items]
    documents = (_document(position, item) for position, item in enumerate(items))
    return "".join(
        f"---\n{json.dumps(document, ensure_ascii=False, default=_plain)}\n"
        for document in documents
    )


def _is_networkx(graph: object) -> bool:
    return hasattr(graph, "is_directed")


def _document(position: int, item: object) -> dict[str, object]:
    task = item if isinstance(item, Task) else Task(item)
    graph = task.graph
    if isinstance(graph, Graph):
        nodes = [{"id": node, "wcet": wcet} for node, wcet in enumerate(graph.wcets)]
        edges: list[object] = [{"source": start, "target": end} for start, end in graph.edges]
        keys: dict[str, object] = {"conditionals": graph.conditionals}
    elif _is_networkx(graph):
        nodes = [{**data, "id": str(node)} for node, data in graph.nodes(data=True)]
        edges = [
            {**data, "source": str(start), "target": str(end)}
            for start, end, data in graph.edges(data=True)
        ]
        keys = {**graph.graph, "directed": graph.is_directed()}
    else:
        raise TypeError(f"give either paths, or tasks with graphs, not {type(graph).__name__}")
    keys["name"] = task.name or keys.get("name") or f"task_{position}"
    own = {"period": task.period, "deadline": task.deadline, "priority": task.priority}
    keys.update((key, value) for key, value in own.items() if value is not None)
    return {"graph": keys, "nodes": nodes, "edges": edges}


def _plain(value: Any) -> object:
    """For what JSON lacks: numpy's types, sets and decimals."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, set | frozenset) else str(value)
