"""Spells keywords as the command line's flags are spelled; the Rust crate knows what they mean."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _arguments, _native

OF_CAMERA = frozenset(name for name, is_cameras in _native.keywords() if is_cameras)
OF_PICTURE = frozenset(name for name, is_cameras in _native.keywords() if not is_cameras)
_ALL = OF_CAMERA | OF_PICTURE
_PLAIN_NUMBERS = frozenset((int, float, np.float64))


def options(keywords: Mapping[str, object]) -> _native.Options:
    """A keyword that is None keeps its default. A list of strings repeats a flag."""
    given: list[tuple[str, str]] = []
    for name, value in keywords.items():
        if name not in _ALL:
            given.append((name, ""))  # The crate refuses it, and suggests the nearest.
        elif value is not None:
            for text in _texts(name, value):
                given.append((name, text))
    return _native.Options(given)


def _texts(name: str, value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    if isinstance(value, os.PathLike):
        return [os.fsdecode(value)]
    if name == "environment":
        raise TypeError(f"environment must be a name or a path, not {type(value).__name__}")
    numbers = value if isinstance(value, (list, tuple)) else (value,)
    if not numbers and name in OF_PICTURE:
        return []
    if numbers and isinstance(numbers[0], str) and all(isinstance(one, str) for one in numbers):
        return list(numbers)
    if name in ("background", "edges") and not isinstance(value, bool):
        color = _arguments.color_bytes(name, _arguments.numbers(name, value, (3,)))
        return ["#" + color.tobytes().hex()]
    # NumPy is left out where it can be, since it would be a tenth of a small frame's time.
    if not _PLAIN_NUMBERS.issuperset(map(type, numbers)):
        array = _arguments.numbers(name, value)
        if array.dtype == bool and array.ndim == 0:
            return ["true" if array else "false"]
        if array.size > 16:
            raise ValueError(f"{name} cannot be an array of the shape {array.shape}")
        numbers = array.ravel().tolist()
    # Seventeen digits bring back the same float, and a whole number has no point.
    return [("x" if name == "size" else ",").join(["%.17g"] * len(numbers)) % tuple(numbers)]
