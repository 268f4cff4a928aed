"""Tasks in memory."""

from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any, TypeAlias

from . import _native
from ._arguments import as_text, number

Time: TypeAlias = int | float | Decimal | str
Curve: TypeAlias = list[tuple[float, float]]

_MOST_PROCESSORS = 4096


@dataclass(frozen=True)
class Pool:
    """Identical processors that share the nodes which name it."""

    name: str
    processors: int
    preemptive: bool = True

    def __str__(self) -> str:
        """As `--pool` takes it."""
        return f"{self.name}={self.processors}{'' if self.preemptive else ',non-preemptive'}"


@dataclass
class Graph:
    """A DAG that needs no networkx. Nodes are numbered from 0.

    `pools` has the name of each node's pool, or is empty. `delays` are by edge.
    """

    wcets: list[Time]
    edges: list[tuple[int, int]] = field(default_factory=list)
    conditionals: list[tuple[int, int]] = field(default_factory=list)
    pools: list[str] = field(default_factory=list)
    delays: dict[tuple[int, int], Time] = field(default_factory=dict)

    def to_networkx(self) -> Any:
        """The same as a `networkx.DiGraph`."""
        import networkx

        graph = networkx.DiGraph(conditionals=self.conditionals)
        graph.add_nodes_from(self._nodes())
        graph.add_edges_from(self._edges())
        return graph

    def _nodes(self) -> list[tuple[int, dict[str, Time]]]:
        if not self.pools:
            return [(node, {"wcet": wcet}) for node, wcet in enumerate(self.wcets)]
        if len(self.pools) != len(self.wcets):
            raise _native.Error(f"a graph has {len(self.wcets)} WCETs, but {len(self.pools)} pools")
        both = enumerate(zip(self.wcets, self.pools, strict=True))
        return [(node, {"wcet": wcet, "pool": pool}) for node, (wcet, pool) in both]

    def _edges(self) -> list[tuple[int, int, dict[str, Time]]]:
        edges = [(start, end) for start, end in self.edges]
        for stray in self.delays.keys() - edges:
            raise _native.Error(f"{stray} has a delay, but is not among the graph's edges")
        return [
            (*edge, {"delay": self.delays[edge]} if edge in self.delays else {}) for edge in edges
        ]


@dataclass
class Task:
    """A `Graph`, or a networkx `DiGraph` with a `wcet` on each node, and its timing.

    A time is a number, or text with a unit such as `"250 us"`. The deadline is by default the
    period, and a smaller `priority` is higher. `pools` are those of the machine.
    """

    graph: Any
    period: Time | None = None
    deadline: Time | None = None
    name: str | None = None
    priority: int | None = None
    jitter: Time = 0
    pipeline: bool = False
    pools: list[Pool] = field(default_factory=list)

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

    def _keys(self) -> dict[str, object]:
        keys: dict[str, object] = {
            "name": self.name or None,
            "period": self.period,
            "deadline": self.deadline,
            "priority": self.priority,
            "jitter": self.jitter or None,
            "pipeline": self.pipeline or None,
            "pools": [asdict(pool) for pool in self.pools] or None,
        }
        return {key: value for key, value in keys.items() if value is not None}

    def _curve(self, processors: int, is_carry_in: bool) -> Curve:
        corners = self._measures().curve(as_text(processors=processors), is_carry_in)
        return [(number(window), number(work)) for window, work in corners]

    def _measures(self, needs_period: bool = False) -> _native.Measures:
        from ._source import as_source

        stand_in = {} if needs_period or self.period is not None else as_text(period=1)
        return _native.Measures(as_source(self, bool(stand_in)), stand_in)
