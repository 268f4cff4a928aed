"""Decides whether parallel real-time tasks (sporadic DAGs) meet their deadlines."""

from ._answers import (
    Advice,
    Answer,
    Breakdown,
    ChainResult,
    Charge,
    FinerClock,
    Headroom,
    LockWait,
    NodeRank,
    NodeResult,
    NodeRoom,
    NodeStart,
    Result,
    ScenarioJob,
    ScenarioNode,
    StageResult,
    Step,
    TaskFacts,
    TaskResult,
    TaskRoom,
    Thread,
    Wait,
)
from ._arguments import InputWarning
from ._checks import analyze, headroom, map, simulate
from ._experiments import run
from ._figures import Figure, plot
from ._generated import generate
from ._native import VERSION, Error
from ._own_tests import TestError
from ._tasks import Graph, Pool, Task

__version__ = VERSION

__all__ = [
    "Advice",
    "Answer",
    "Breakdown",
    "ChainResult",
    "Charge",
    "Error",
    "Figure",
    "FinerClock",
    "Graph",
    "Headroom",
    "InputWarning",
    "LockWait",
    "NodeRank",
    "NodeResult",
    "NodeRoom",
    "NodeStart",
    "Pool",
    "Result",
    "ScenarioJob",
    "ScenarioNode",
    "StageResult",
    "Step",
    "Task",
    "TaskFacts",
    "TaskResult",
    "TaskRoom",
    "TestError",
    "Thread",
    "Wait",
    "analyze",
    "generate",
    "headroom",
    "map",
    "plot",
    "run",
    "simulate",
]
