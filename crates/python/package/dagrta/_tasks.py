"""Tasks in memory."""

import json
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeAlias

from . import _native
from ._arguments import as_text, number

Time: TypeAlias = int | float | Decimal | str
Curve: TypeAlias = list[tuple[float, float]]

_MOST_PROCESSORS = 4096


@dataclass(frozen=True)
class Pool:
    """Identical processors that share the nodes which name it.

    A `device` has no CPUs, and a plain WCET is divided by `speed`. In an answer, `utilization` is
    the pool's load, in processors.
    """

    name: str
    processors: int
    preemptive: bool = True
    device: bool = False
    utilization: float | None = field(default=None, compare=False, repr=False)
    speed: float = 1

    def _keys(self) -> dict[str, object]:
        keys = {"name": self.name, "processors": self.processors, "preemptive": self.preemptive}
        keys |= {"speed": self.speed} if self.speed != 1 else {}
        return keys | ({"device": True} if self.device else {})

    def __str__(self) -> str:
        """As `--pool` takes it. That refuses a speed, which only a task's own pools can have."""
        kind = ("" if self.preemptive else ",non-preemptive") + (",device" if self.device else "")
        speed = f",speed {self.speed}" if self.speed != 1 else ""
        return f"{self.name}={self.processors}{kind}{speed}"


@dataclass
class Graph:
    """A DAG that needs no networkx. Nodes are numbered from 0.

    `pools` has the name of each node's pool, or is empty. `delays` are by edge. `locks` has, for
    a node, each of its requests as a lock's name and the hold. `non_preemptive` lists nodes, and
    each of `deadlines` binds one node alone. A WCET may be a dict with a time for each pool.
    """

    wcets: list[Time | dict[str, Time]]
    edges: list[tuple[int, int]] = field(default_factory=list)
    conditionals: list[tuple[int, int]] = field(default_factory=list)
    pools: list[str] = field(default_factory=list)
    delays: dict[tuple[int, int], Time] = field(default_factory=dict)
    locks: dict[int, list[tuple[str, Time]]] = field(default_factory=dict)
    non_preemptive: list[int] = field(default_factory=list)
    deadlines: dict[int, Time] = field(default_factory=dict)

    def to_networkx(self) -> Any:
        """The same as a `networkx.DiGraph`."""
        import networkx

        graph = networkx.DiGraph(conditionals=self.conditionals)
        graph.add_nodes_from(self._nodes())
        graph.add_edges_from(self._edges())
        return graph

    def _nodes(self) -> list[tuple[int, dict[str, object]]]:
        if self.pools and len(self.pools) != len(self.wcets):
            raise _native.Error(f"a graph has {len(self.wcets)} WCETs, but {len(self.pools)} pools")
        for stray in {*self.locks, *self.non_preemptive, *self.deadlines}:
            if stray not in range(len(self.wcets)):
                raise _native.Error(f"a graph has {len(self.wcets)} nodes, and no node {stray!r}")
        nodes: list[dict[str, object]] = [{"wcet": wcet} for wcet in self.wcets]
        for node, pool in enumerate(self.pools):
            nodes[node]["pool"] = pool
        for node, requests in self.locks.items():
            nodes[node]["locks"] = [{"name": name, "hold": hold} for name, hold in requests]
        for node in self.non_preemptive:
            nodes[node]["preemptive"] = False
        for node, deadline in self.deadlines.items():
            nodes[node]["deadline"] = deadline
        return list(enumerate(nodes))

    def _edges(self) -> list[tuple[int, int, dict[str, Time]]]:
        edges = [(start, end) for start, end in self.edges]
        for stray in self.delays.keys() - edges:
            raise _native.Error(f"{stray} has a delay, but is not among the graph's edges")
        return [
            (*edge, {"delay": self.delays[edge]} if edge in self.delays else {}) for edge in edges
        ]


class _Deadline:
    """Reads as the period until it is set, and follows a later change of that."""

    def __get__(self, task: "Task | None", _: object = None) -> Time | None:
        if task is None:
            return None
        of_graph = getattr(task.graph, "graph", {})
        candidates = (task._stated_deadline(), of_graph.get("deadline"), of_graph.get("d"))
        return next((time for time in candidates if time is not None), task.period)

    def __set__(self, task: "Task", deadline: Time | None) -> None:
        vars(task)["deadline"] = deadline


@dataclass
class Task:
    """A `Graph`, or a networkx `DiGraph` with a `wcet` on each node, and its timing.

    A time is a number, or text with a unit such as `"250 us"`. The deadline is by default the
    period, and a smaller `priority` is higher. `pools` are those of the machine.
    """

    graph: Any
    period: Time | None = None
    deadline: _Deadline = _Deadline()
    name: str | None = None
    priority: int | None = None
    jitter: Time = 0
    pipeline: bool = False
    pools: list[Pool] = field(default_factory=list)
    blocking: Time = 0
    offset: Time | None = None
    max_period: Time | None = None
    let: bool = False

    @property
    def work(self) -> float:
        """`C`: the sum of all WCETs, over all conditional branches."""
        wcets: list[Any] = self.graph.wcets if isinstance(self.graph, Graph) else []
        if set(map(type, wcets)) == {int}:
            return int(sum(wcets))
        return number(self._measures().work())

    @property
    def span(self) -> float:
        """`L`: the WCETs of the longest path."""
        return number(self._measures().span())

    @property
    def utilization(self) -> float:
        """The heaviest job over the period."""
        return self._measures(needs_period=True).utilization()

    def chain_cover(self, processors: int = _MOST_PROCESSORS) -> list[float]:
        """The most work that 0, 1, 2, … chains hold, up to all of it or `processors` chains."""
        cover = self._measures().chain_cover(as_text(processors=processors))
        return [number(work) for work in cover]

    def carry_in_curve(self, processors: int = _MOST_PROCESSORS) -> Curve:
        """The corners `(window, work)` of the most work at the end of a job."""
        return self._curve(processors, is_carry_in=True)

    def carry_out_curve(self, processors: int = _MOST_PROCESSORS) -> Curve:
        """The corners `(window, work)` of the most work at the start of a job."""
        return self._curve(processors, is_carry_in=False)

    def to_networkx(self) -> Any:
        """A new `networkx.DiGraph` with the timing as its attributes, which `analyze` takes too."""
        graph = self.graph.to_networkx() if isinstance(self.graph, Graph) else self.graph.copy()
        graph.graph.update(self._keys())
        return graph

    def _stated_deadline(self) -> Time | None:
        deadline: Time | None = vars(self)["deadline"]
        return deadline

    def _keys(self) -> dict[str, object]:
        keys: dict[str, object] = {
            "name": self.name or None,
            "period": self.period,
            "deadline": self._stated_deadline(),
            "priority": self.priority,
            "jitter": self.jitter or None,
            "pipeline": self.pipeline or None,
            "pools": [pool._keys() for pool in self.pools] or None,
            "blocking": self.blocking or None,
            "offset": self.offset,
            "max_period": self.max_period,
            "let": self.let or None,
        }
        return {key: value for key, value in keys.items() if value is not None}

    def _curve(self, processors: int, is_carry_in: bool) -> Curve:
        corners = self._measures().curve(as_text(processors=processors), is_carry_in)
        return [(number(window), number(work)) for window, work in corners]

    def _measures(self, needs_period: bool = False) -> _native.Measures:
        stand_in = {} if needs_period or self.period is not None else as_text(period=1)
        return _native.Measures(in_native_form([self], bool(stand_in)), stand_in)


def in_native_form(items: list[Any], needs_reader: bool) -> _native.WholeNumbers | str:
    """Tasks or graphs as they stand, or else the text of a file that holds them."""
    if not needs_reader and (whole := _native.WholeNumbers.of(list(map(_plain_task, items)))):
        return whole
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


def is_networkx(graph: object) -> bool:
    return hasattr(graph, "is_directed")


def _document(position: int, item: object) -> dict[str, object]:
    task = item if isinstance(item, Task) else Task(item)
    graph = task.graph
    if isinstance(graph, Graph):
        nodes, edges = graph._nodes(), graph._edges()
        keys: dict[str, object] = {"conditionals": graph.conditionals}
    elif is_networkx(graph):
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
