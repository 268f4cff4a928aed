"""One line of progress on standard error."""

import sys
import time

_SILENT_SECONDS = 1.0
_INTERVAL_SECONDS = 0.25


class Progress:
    """Unless `wanted` says otherwise, it shows only on a terminal or in a notebook."""

    def __init__(self, what: str, wanted: bool | None) -> None:
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._is_on = is_watched if wanted is None else wanted
        self._what = what
        self._began = time.monotonic()
        self._due = self._began + (0 if wanted else _SILENT_SECONDS)
        self._width = 0

    def show(self, done: int, total: int) -> None:
        if not self._is_on or done == 0 or (now := time.monotonic()) < self._due:
            return
        self._due = now + _INTERVAL_SECONDS
        left = (now - self._began) * (total - done) / done
        line = f"{self._what}: {done:,} of {total:,} sets, {left:,.0f} s left"
        self._width = max(self._width, len(line))
        print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
