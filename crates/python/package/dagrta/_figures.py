"""Plots of results, as the command draws them."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._arguments import as_text, warn
from ._source import Path


class Figure:
    """A plot. A notebook shows it."""

    def __init__(self, native: _native.Figure) -> None:
        self._native = native

    def save(self, path: Path) -> None:
        """Writes it as `.png`, `.svg` or `.tex`, a pgfplots figure."""
        warn(filter(None, [self._native.save(os.fspath(path))]))

    def _repr_svg_(self) -> str:
        return self._native.draw("figure.svg")[0].decode()

    def _repr_png_(self) -> bytes:
        return self._native.draw("figure.png")[0]


def plot(
    rows: Iterable[Mapping[str, Any]] | Any,
    path: Path | None = None,
    *,
    title: str | None = None,
    labels: Mapping[str, str] | None = None,
    x: str | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    columns: int | None = None,
    bands: bool | None = None,
    weighted: bool | None = None,
) -> Figure:
    """Draws the rows of `run`, or a pandas table of them, and saves that if there is a `path`.

    The arguments are the keys of `[plot]`. The list that `run` returns brings those of its config.
    """
    captions: dict[str, list[str]] = dict(getattr(rows, "captions", {}))
    given = as_text(title=title, x=x, x_label=x_label, y_label=y_label, columns=columns)
    captions |= {name: values for name, values in given.items() if values}
    captions["labels"] = captions.get("labels", []) + as_text(labels=labels)["labels"]
    if bands is not None:
        captions["bands"] = [str(bool(bands)).lower()]
    if weighted is not None:
        captions["weighted"] = [str(bool(weighted)).lower()]
    native = _native.Figure(_as_csv(rows), captions)
    warn(native.warnings)
    # Drawing is what finds a bad `x`, which a notebook would report far from here.
    warning = native.draw("figure.svg")[1] if path is None else native.save(os.fspath(path))
    warn(filter(None, [warning]))
    return Figure(native)


def _as_csv(rows: Any) -> str:
    records = rows.to_dict("records") if hasattr(rows, "to_dict") else rows
    records = None if isinstance(records, str | os.PathLike) else list(records)
    if records is None or not all(isinstance(record, Mapping) for record in records):
        raise TypeError("`rows` must be dicts, as `run` returns them, or a pandas table")
    if not records:
        raise _native.Error("there are no rows to draw")
    text = io.StringIO()
    writer = csv.DictWriter(text, list({column: None for row in records for column in row}))
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()
