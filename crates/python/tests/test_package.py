"""The package against the command."""

import dataclasses
import json
import pickle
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
    graph.nodes["a"]["speed"] = 2
    with pytest.warns(dagrta.InputWarning, match="speed") as caught:
        dagrta.analyze(dagrta.Task(graph, 20))
    assert caught[0].filename == __file__
    with pytest.raises(dagrta.Error, match="speed"):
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
        "run('fig_a', tests={'slow': lambda *_: any(False for _ in iter(int, 1))})",
        "__main__.main()",
        "simulate(dagrta.Task(dagrta.Graph([1] * 999), 9999), 2, runs=10**8)",
    ],
)
def test_long_work_releases_the_gil_and_stops_on_ctrl_c(work: str) -> None:
    script = f"""
import signal, sys, threading
sys.modules["networkx"] = None
import dagrta.__main__
sys.argv[1:] = "--config fig_a --task-sets 100000000".split()
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, lambda: print("another thread runs", flush=True)).start()
dagrta.{work}
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            assert child.stdout.readline() == "another thread runs\n"
            child.send_signal(signal.SIGINT)
            said = child.communicate(timeout=60)[1]
            assert child.returncode == -signal.SIGINT
            assert ("KeyboardInterrupt" in said) != ("main" in work)
        finally:
            child.kill()


def test_an_answer_is_whole_whenever_it_is_read(repository: Path) -> None:
    robot = repository / "examples/robot.yaml"
    printed = json.loads(command("analyze", robot, "-m3", "--json").stdout)
    for copy in [lambda same: same, dataclasses.replace, lambda it: pickle.loads(pickle.dumps(it))]:
        answer = dagrta.analyze(robot, 3)
        assert answer.results[0].analysis == "mbb"
        answer = copy(answer)
        assert [piece.text for piece in answer.advice] == [a["text"] for a in printed["advice"]]
        assert answer.advice and answer.to_dict() == printed
    assert not hasattr(answer, "bound")


def test_whole_numbers_skip_the_reader_and_get_the_same_answer() -> None:
    sets = list(dagrta.generate("conditional", 8, 3, count=10))
    sets += dagrta.generate(
        "long_deadlines", 4, 2, count=10, deadline_ratio=(0.5, 2), nodes=(1, 30)
    )
    graphs = [([0], []), ([], []), ([3, 0, 2], []), ([2, 2], [(1, 0), (1, 0)]), ([1], [(0, 0)])]
    for graph in graphs:
        for period, deadline, name in [(9, 9, "a"), (9, 1, "_"), (0, 9, "a"), (1, 9, "true")]:
            sets += [
                [dagrta.Task(dagrta.Graph(*graph), period, deadline, name)] * n for n in (1, 2)
            ]

    def outcome(tasks: list[dagrta.Task], **reading: bool) -> object:
        try:
            return dagrta.analyze(tasks, 4, ["calm", "ranked"], advice=False, **reading).to_dict()
        except dagrta.Error as error:
            return str(error)

    for tasks in sets:
        assert outcome(tasks) == outcome(tasks, strict=False)


def test_real_machines(repository: Path) -> None:
    vehicle = repository / "examples/vehicle.yaml"
    answer = dagrta.analyze(vehicle, pools={"cpu": 5}, overhead="10us", save="saved.yaml")
    flags = ["--pool", "cpu=5", "--overhead", "10us", "--json"]
    assert answer.to_dict() == json.loads(command("analyze", vehicle, *flags).stdout)
    assert answer.pools[1] == dagrta.Pool("gpu", 1, preemptive=False, device=True)
    assert answer.results[-1].breakdown.task in [task.name for task in answer.tasks]
    assert dagrta.analyze("saved.yaml", priority="given", certificate="proof")
    assert "pool_schedulable" in Path("proof/Certificate.v").read_text()
    assert dagrta.simulate(vehicle) and dagrta.headroom(vehicle).factor > 1

    graph = dagrta.Graph([8, 8], [(0, 1)], pools=["a", "b"], delays={(0, 1): 3})
    pools = [dagrta.Pool("a", 1), dagrta.Pool("b", 1, preemptive=False)]
    task = dagrta.Task(graph, 10, 30, jitter=1, pipeline=True, pools=pools)
    for same in [task, task.to_networkx()]:
        assert dagrta.analyze(same, analyses="relay").results[0].tasks[0].response_time == 20
    row = dagrta.run("typed", analyses="relay", task_sets=30)[3]
    sets = dagrta.generate("typed", 5, row["utilization"], count=30)
    assert 0 < sum(bool(dagrta.analyze(tasks)) for tasks in sets) == row["schedulable"] < 30


def test_a_task_knows_its_measures() -> None:
    task = dagrta.Task(dagrta.Graph([2, 4, 3], [(0, 1), (0, 2)]), 18, 18, "fork")
    assert (task.work, task.span, task.utilization) == (9, 6, 0.5)
    assert (task.chain_cover(), task.chain_cover(1)) == ([0, 6, 9], [0, 6])
    assert task.carry_in_curve() == [(0, 0), (1, 1), (4, 7), (6, 9)]
    assert task.carry_out_curve() == [(0, 0), (3, 6), (6, 9)]
    assert task.carry_out_curve(1)[:2] == [(0, 0), (9, 9)]
    assert (dagrta.Task(fork()).work, dagrta.Task(fork()).span) == (9.5, 6.5)
    assert dagrta.Task(dagrta.Graph(["1 ms", "250 us"]), "10 ms").utilization == 0.125
    assert dagrta.analyze(task.to_networkx()) == dagrta.analyze(task)


def test_without_its_feature_cbc_says_what_to_install_and_type() -> None:
    refusal = command("--config", "fig_a", "--solver", "cbc")
    assert refusal.returncode == 2
    assert "coinor-libcbc-dev" in refusal.stderr and "--features cbc" in refusal.stderr


def test_tasks_in_memory_carry_locks_node_deadlines_and_chains():
    graph = dagrta.Graph([1, 2], [(0, 1)], locks={0: [("spi", 1)]}, deadlines={1: 11})
    slow = dagrta.Graph([4, 1], locks={0: [("spi", 3)]}, non_preemptive=[1])
    tasks = [dagrta.Task(graph, 12, 12, "a", offset=0), dagrta.Task(slow, 40, name="b", let=True)]
    answer = dagrta.analyze(tasks, 2, "relay", chains=["a,b=200"])
    (result,) = answer.results
    assert result.tasks[0].nodes[1].deadline == 11
    assert result.chains[0].latency == sum(stage.time for stage in result.chains[0].stages)
    assert answer
    assert not dagrta.analyze(tasks, 2, "relay", chains=["a,b=50"])
    assert not dagrta.analyze(tasks, 2, "calm")
    assert not dagrta.analyze(dagrta.Task(dagrta.Graph([4]), 5, 5, "a", blocking=2), 1)


def test_what_is_open_blocks_the_proof_until_it_is_dismissed(tmp_path):
    path = tmp_path / "set.yaml"
    path.write_text("tasks: [{ c: 2, t: 10, burst: 3 }]")
    answer = dagrta.analyze(path, processors=1)
    assert (bool(answer), answer.outcome) == (False, "undecided")
    assert "`burst`" in answer.open[0]
    assert not dagrta.headroom(path, processors=1).schedulable
    assert dagrta.analyze(path, processors=1, ignore_keys=["burst"])


def test_map_chooses_among_cores_that_differ(tmp_path):
    pools = [dagrta.Pool("big", 1), dagrta.Pool("little", 1, speed=0.5)]
    tasks = [
        dagrta.Task(dagrta.Graph(wcets=[4]), period=10, name="plain", pools=pools),
        dagrta.Task(dagrta.Graph(wcets=[{"little": 30, "big": 9}]), period=10, name="picky"),
    ]
    assert not dagrta.analyze(tasks)
    answer = dagrta.map(tasks, save=tmp_path / "mapped.yaml", seed=3, effort=0.5)
    threads = answer.results[0].threads
    assert [(own.task, own.core, own.steps[0].wcet) for own in threads] == [
        ("picky", 0, 9),
        ("plain", 1, 8),
    ]
    assert dagrta.headroom(tmp_path / "mapped.yaml").threads == threads
    assert dagrta.map(tasks, edf=True).results[0].scheduler == "partitioned-edf"
