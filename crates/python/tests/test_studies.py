"""A researcher's own tests and figures."""

import subprocess
from pathlib import Path

import dagrta
import numpy
import pandas
import pytest

CONFIG = {
    "task_sets": 20,
    "analyses": ["mine", "dga"],
    "sweep": {"processors": 8, "utilization": numpy.arange(1, 4) * 1.1, "nodes": [(5, 9)]},
}


def test_an_own_test_sees_the_sets_of_the_others() -> None:
    seen = []

    def mine(tasks: list[dagrta.Task], processors: int) -> bool:
        seen.append(tasks)
        return bool(dagrta.analyze(tasks, processors, "dga"))

    def spoiler(tasks: list[dagrta.Task], _: int) -> numpy.bool_:
        tasks.clear()
        return numpy.True_

    rows = dagrta.run(CONFIG, tests={"spoiler": spoiler, "mine": mine})
    assert [row["analysis"] for row in rows] == ["mine", "dga", "spoiler"] * 3
    assert [row | {"analysis": "dga"} for row in rows[::3]] == rows[1::3]
    assert 0 < rows[6]["schedulable"] < rows[8]["schedulable"] == 20
    assert seen[40:] == list(dagrta.generate(CONFIG, 8, 3.3))
    assert dagrta.run(CONFIG, analyses=["dga"]) == rows[1::3]


def test_an_exception_names_its_set() -> None:
    bad = list(dagrta.generate(CONFIG, 8, 2.2, seed=4))[7]
    with pytest.raises(dagrta.TestError, match=r"U = 2\.2.*set 7: ZeroDivisionError") as caught:
        dagrta.run(CONFIG, tests={"mine": lambda tasks, _: 1 / (tasks != bad) > 0}, seed=4)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    recipe = str(caught.value).splitlines()[-1].strip()
    assert eval(recipe, {"dagrta": dagrta, "config": CONFIG}) == caught.value.tasks == bad


@pytest.mark.parametrize("result", [None, 17, [False], "no"])
def test_only_true_counts_as_schedulable(result: object) -> None:
    with pytest.raises(dagrta.TestError, match="True or False"):
        dagrta.run(CONFIG, tests={"mine": lambda *_: result})


def test_an_own_test_ignores_no_jitter_or_pools() -> None:
    def mine(*_: object) -> bool:
        return True

    with pytest.warns(dagrta.InputWarning, match="covers_machines"):
        assert dagrta.run("typed", tests={"mine": mine}, analyses=[], task_sets=3)[0]["ratio"] == 0
    mine.covers_machines = True
    assert dagrta.run("typed", tests={"mine": mine}, analyses=[], task_sets=3)[0]["ratio"] == 1


def test_bad_configs_and_progress(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(dagrta.Error, match=r"^<config>: `analyses`.*`mine`"):
        dagrta.run(CONFIG)
    with pytest.raises(dagrta.Error, match="its own order"):
        dagrta.run(CONFIG, tests={"mine": lambda *_: True}, analyses="mine/slack")
    dagrta.run(CONFIG, tests={"mine": lambda *_: True}, progress=True)
    assert "mine: 1 of 60 sets" in capsys.readouterr().err


def test_generate_takes_every_key() -> None:
    keys = {"shape": "conditional", "deadlines": "implicit", "pools": [6, 2], "depth": 1}
    config = {"sweep": {"processors": 8, "utilization": 2}}
    tasks = next(dagrta.generate(config, 8, 2, **keys))
    assert tasks == next(dagrta.generate(config | {"generator": keys}, 8, 2))
    assert all(task.deadline == task.period and len(task.pools) == 2 for task in tasks)


def test_plot_draws_the_commands_bytes() -> None:
    Path("s.toml").write_text(
        "title = 'β'\ntask_sets = 9\nsweep = { processors = [4, 8], utilization = [1, 2] }\n"
        "plot = { labels = { dga = 'A=B' }, columns = 1, bands = false }"
    )
    subprocess.run(
        "dagrta --config s.toml --out . && dagrta plot s.csv --tex", shell=True, check=True
    )
    rows = dagrta.run("s.toml")
    for ending in ["png", "svg", "tex"]:
        figure = dagrta.plot(rows, f"ours.{ending}")
        assert Path(f"ours.{ending}").read_bytes() == Path(f"s.{ending}").read_bytes()
    assert figure._repr_png_() == Path("s.png").read_bytes()
    table = pandas.read_csv("s.csv")
    same = dagrta.plot(table, title="β", labels={"dga": "A=B"}, columns=1, bands=False)
    assert same._repr_svg_() == Path("s.svg").read_text()
    with pytest.warns(dagrta.InputWarning, match="no curve"):
        assert "Load" in dagrta.plot(rows, labels={"dag": ""}, x_label="Load")._repr_svg_()
    with pytest.raises(dagrta.Error, match="png"):
        dagrta.plot(rows, "figure.pdf")


@pytest.mark.parametrize("compat", ["", r"\pgfplotsset{compat=1.18}"])
@pytest.mark.tex
def test_panels_fit_one_column_of_two(compat: str) -> None:
    sweep = {"processors": [8, 16], "utilization": range(1, 8), "edge_probability": [0.1, 0.5, 0.9]}
    rows = dagrta.run({"sweep": sweep, "analyses": ["dga", "calm/search", "ranked"]}, task_sets=2)
    dagrta.plot(rows, "figure.tex")
    paper = rf"\documentclass[twocolumn]{{article}}\usepackage{{pgfplots}}{compat}"
    Path("paper.tex").write_text(paper + r"\begin{document}\noindent\input{figure}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], check=True, stdin=subprocess.DEVNULL)
    assert "Overfull" not in Path("paper.log").read_text(errors="replace")


SMALL = {"task_sets": 20, "sweep": {"processors": 2, "utilization": [1, 3]}}


def draw_heavy(point, seed):
    cost = int(5 * point["utilization"]) + seed % 2
    return [dagrta.Task(dagrta.Graph([cost]), period=10) for _ in range(2)]


def test_an_unsound_test_raises_the_alarm_and_its_call_gives_the_set():
    def always(tasks, processors):
        return True

    always.scheduler = "fp"
    with pytest.warns(dagrta.InputWarning, match="`always`.* 20 sets.*deadline is missed") as seen:
        dagrta.run(SMALL, tests={"always": always}, generator=draw_heavy)
    tasks = eval(str(seen[0].message).splitlines()[-1].strip())
    assert not dagrta.simulate(tasks, 2)


def test_own_bounds_are_measured_beside_built_in_ones():
    def alone(tasks, processors):
        return [task.work for task in tasks]

    config = SMALL | {"measure": "bound", "analyses": ["alone", "calm"]}
    rows = dagrta.run(config, tests={"alone": alone}, generator=draw_heavy, per_set=True)
    assert [row["measured"] for row in rows] == [20, 20, 0, 0]
    assert 0.5 < rows[0]["mean"] == rows[1]["mean"] < 0.6 and rows[2]["mean"] is None
    assert len(rows.sets) == 80 and rows.sets[0]["schedulable"] is True
    assert rows.sets[0]["value"] in (0.5, 0.6) and rows.sets[-1]["value"] is None
    assert "largest bound" in dagrta.plot(rows)._repr_svg_()
    with pytest.raises(dagrta.TestError, match="a bound for each task"):
        dagrta.run(config, tests={"alone": lambda tasks, m: True})


def test_a_bad_set_stops_the_run():
    with pytest.raises(dagrta.TestError, match="the generator failed at m = 2, U = 1, set 0"):
        dagrta.run(SMALL, generator=lambda point, seed: [dagrta.Task(dagrta.Graph([-1]), 5)])


def test_the_deadline_is_the_period_until_it_is_set():
    task = dagrta.Task(dagrta.Graph([1]), period=50)
    assert task.deadline == 50
    task.period = 20
    assert task.deadline == 20 == dagrta.analyze(task).tasks[0].deadline
