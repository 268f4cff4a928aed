"""Arguments to the native module, and warnings from it."""

import warnings
from collections.abc import Iterable, Mapping


class InputWarning(UserWarning):
    """Something in the input lay outside the model, or may not be what was meant."""


def as_text(**arguments: object) -> dict[str, list[str]]:
    """Each argument as the values that it would have on a command line."""
    return {name: _values(value) for name, value in arguments.items()}


def _values(value: object) -> list[str]:
    if value is None or value is False:
        return []
    if isinstance(value, Mapping):
        return [f"{name}={item}" for name, item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [str(item) for item in value]
    return [str(value)]


def number(text: str) -> int | float:
    return float(text) if "." in text else int(text)


def warn(texts: Iterable[str], depth: int = 0) -> None:
    """Warns at the line that called the public function, `depth` calls above the caller."""
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=3 + depth)
