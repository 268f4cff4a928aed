"""Decides whether parallel real-time tasks (sporadic DAGs) meet their deadlines."""

from ._answers import (
    Advice,
    Answer,
    Headroom,
    NodeRank,
    NodeRoom,
    Result,
    TaskFacts,
    TaskResult,
    TaskRoom,
)
from ._arguments import InputWarning
from ._checks import analyze, headroom, simulate
from ._experiments import generate, run
from ._native import VERSION, Error
from ._tasks import Graph, Task

__version__ = VERSION

__all__ = [
    "Advice",
    "Answer",
    "Error",
    "Graph",
    "Headroom",
    "InputWarning",
    "NodeRank",
    "NodeRoom",
    "Result",
    "Task",
    "TaskFacts",
    "TaskResult",
    "TaskRoom",
    "analyze",
    "generate",
    "headroom",
    "run",
    "simulate",
]
