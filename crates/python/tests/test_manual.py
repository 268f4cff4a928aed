"""The manual's walk-throughs, run as written."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-Werror", "-c"]}


def run_blocks(page: Path, languages: list[str]) -> None:
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language in languages:
            subprocess.run([*RUNNERS[language], code], check=True, stdin=subprocess.DEVNULL)


@pytest.mark.tex
def test_the_study_ends_in_a_paper(repository: Path) -> None:
    run_blocks(repository / "docs/guide/2-studying.md", ["sh", "python"])
    assert Path("paper.pdf").stat().st_size > 10_000
    assert "{Ours}" in Path("figure.tex").read_text() and Path("stored/ratios.tex").exists()
    assert "Overfull" not in Path("paper.log").read_text(errors="replace")


def test_the_python_page(repository: Path) -> None:
    shutil.copytree(repository / "examples", "examples")
    run_blocks(repository / "docs/reference/python.md", ["python"])


@pytest.mark.tex
def test_any_title_compiles() -> None:
    title = (
        "".join(map(chr, [*range(33, 127), *range(0xC0, 0x180)])) + "β ≤ 日本 😀 \\end{document}"
    )
    subprocess.run(["dagrta", "--config", "fig_a", "--task-sets", "1", "--out", "."], check=True)
    for start in range(0, len(title), 150):
        part = title[start : start + 150]
        subprocess.run(["dagrta", "plot", "fig_a.csv", "--tex", f"--title={part}"], check=True)
        paper = r"\documentclass{article}\usepackage{pgfplots}"
        paper += r"\begin{document}\input{fig_a}\end{document}"
        subprocess.run(["pdflatex", "-halt-on-error", paper], check=True, stdin=subprocess.DEVNULL)
