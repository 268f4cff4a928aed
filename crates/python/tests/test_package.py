"""The package against the command."""

import json
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import dagrta
import networkx
import numpy
import pandas
import pytest


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["dagrta", *map(str, arguments)], capture_output=True, text=True)


def fork() -> networkx.DiGraph:
    graph = networkx.DiGraph([("a", (1, 2)), ("a", "😀")])
    wcets = {"a": numpy.int64(2), (1, 2): 4.5, "😀": Decimal(3)}
    networkx.set_node_attributes(graph, wcets, "wcet")
    return graph


@pytest.mark.parametrize(
    ("name", "arguments", "flags"),
    [
        ("analyze", {}, ""),
        ("analyze", {"processors": 3, "unit": "ms", "tick": "100us"}, "-m3 --unit ms --tick 100us"),
        ("analyze", {"analyses": ["all"], "priority": "slack"}, "--analysis all --priority slack"),
        ("headroom", {"processors": 4}, "-m 4"),
        (
            "simulate",
            {"processors": 2, "scheduler": "edf", "runs": 0},
            "-m2 --scheduler edf --runs 0",
        ),
    ],
)
def test_to_dict_is_the_json(repository: Path, name: str, arguments: dict, flags: str) -> None:
    robot = repository / "examples/robot.yaml"
    printed, answer = (
        command(name, robot, "--json", *flags.split()),
        getattr(dagrta, name)(robot, **arguments),
    )
    assert answer.to_dict() == json.loads(printed.stdout)
    assert bool(answer) == answer.schedulable == (printed.returncode == 0)


def test_run_gives_the_committed_rows(repository: Path) -> None:
    committed = pandas.read_csv(repository / "results/fig_a.csv", dtype={"utilization": float})
    pandas.testing.assert_frame_equal(pandas.DataFrame(dagrta.run("fig_a.toml")), committed)


def test_generated_sets_give_the_counts_of_run() -> None:
    Path("s.toml").write_text(
        "task_sets = 30\nanalyses = 'mbb'\ngenerator.shape = 'conditional'\n"
        "sweep = { processors = 8, utilization = 3, branches = [2, [3, 4]] }"
    )
    row = dagrta.run(Path("s.toml"), seed=5)[1]
    sets = list(dagrta.generate("s.toml", 8, 3, seed=5, branches=(3, 4)))
    assert row["branches"] == "3..4"
    assert 0 < sum(bool(dagrta.analyze(tasks, 8, "mbb")) for tasks in sets) == row["schedulable"]
    again = [dagrta.Task(task.graph.to_networkx(), task.period, task.deadline) for task in sets[0]]
    assert dagrta.analyze(again) == dagrta.analyze(sets[0])


def test_a_networkx_graph_is_read_like_a_file() -> None:
    answer = dagrta.analyze([dagrta.Task(fork(), period=20, deadline=18)], 2, "ranked")
    assert (answer.tasks[0].edges, answer.results[0].tasks[0].response_time) == (2, 6.5)
    assert [node.node for node in answer.results[0].tasks[0].ranks] == ["(1, 2)", "a", "😀"]
    graph = fork()
    graph.nodes["a"]["jitter"] = 1
    with pytest.warns(dagrta.InputWarning, match="jitter") as caught:
        dagrta.analyze(dagrta.Task(graph, 20))
    assert caught[0].filename == __file__
    with pytest.raises(dagrta.Error, match="jitter"):
        dagrta.analyze(dagrta.Task(graph, 20), strict=True)
    with pytest.raises(dagrta.Error, match="undirected"):
        dagrta.analyze(dagrta.Task(fork().to_undirected(), 20))


def test_bad_input_raises_the_commands_message() -> None:
    Path("cycle.dot").write_text("digraph { T=9; node [c=1]; a -> b -> a }")
    with pytest.raises(dagrta.Error) as caught:
        dagrta.analyze("cycle.dot")
    assert command("analyze", "cycle.dot").stderr == f"error: {caught.value}\n"
    with pytest.raises(ValueError, match="from 1 to 4096"):
        dagrta.analyze("cycle.dot", processors=0)
    with pytest.raises(dagrta.Error, match="allowed: fig_a"):
        dagrta.generate("fig_e", 4, 2)
    with pytest.raises(TypeError, match="`tik`"):
        dagrta.analyze("cycle.dot", tik=1)


@pytest.mark.parametrize(
    "work",
    [
        "run('fig_a', task_sets=10**8)",
        "simulate(dagrta.Task(dagrta.Graph([1] * 999), 9999), 2, runs=10**8)",
    ],
)
def test_long_work_releases_the_gil_and_stops_on_ctrl_c(work: str) -> None:
    script = f"""
import signal, sys, threading
sys.modules["networkx"] = None
import dagrta
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, lambda: print("another thread runs", flush=True)).start()
dagrta.{work}
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            assert child.stdout.readline() == "another thread runs\n"
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()
