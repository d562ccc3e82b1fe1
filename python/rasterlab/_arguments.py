"""Checks arguments and converts them to what the native module takes. Errors name the argument."""

import math
import os
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native

Path: TypeAlias = str | os.PathLike[str]
Scalar = TypeVar("Scalar", bound=np.generic)


def numbers(name: str, value: object, *shapes: tuple[int | str, ...]) -> NDArray[Any]:
    """An array of real numbers, with one of these shapes if any are given. A word is any length."""
    try:
        array = np.asarray(value)
        if array.dtype == object and array.ndim > 0:
            array = array.astype(np.float64)
    except (ValueError, TypeError, RuntimeError, OverflowError) as error:
        kind = ValueError if isinstance(error, ValueError) else TypeError
        raise kind(f"{name} cannot be read as an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        found = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise TypeError(f"{name} must be made of numbers, not {found}")
    if shapes and array.shape not in shapes and not any(_fits(array.shape, s) for s in shapes):
        wanted = " or ".join(str(shape).replace("'", "") for shape in shapes)
        raise ValueError(f"{name} must have the shape {wanted}, not {array.shape}")
    return array


def _fits(shape: tuple[int, ...], pattern: tuple[int | str, ...]) -> bool:
    return len(shape) == len(pattern) and all(
        isinstance(wanted, str) or wanted == length
        for length, wanted in zip(shape, pattern, strict=True)
    )


def frozen_copy(array: NDArray[Any], dtype: type[Scalar]) -> NDArray[Scalar]:
    """A C-contiguous copy, which nobody can change while it is read without the GIL."""
    with np.errstate(over="ignore"):
        copy = np.array(array, dtype, order="C")
    copy.flags.writeable = False
    return copy


def finite(name: str, array: NDArray[Any], dtype: type[Scalar]) -> NDArray[Scalar]:
    """A frozen copy with no NaN or infinity."""
    copy = frozen_copy(array, dtype)
    if not (is_finite := np.isfinite(copy)).all():
        index = np.argwhere(~is_finite)[0].tolist()
        raise ValueError(f"{name} must be finite, but {name}{index} is {copy[tuple(index)]}")
    return copy


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """One finite number within a range."""
    found = float(numbers(name, value, ()))
    if not (math.isfinite(found) and low <= found <= high):
        limits = f" from {low:g} to {high:g}" if high < math.inf else f" from {low:g} up"
        raise ValueError(f"{name} must be a finite number{limits * (low > -math.inf)}, not {found}")
    return found


def matrix(name: str, value: object) -> NDArray[np.float64]:
    """A 4 x 4 matrix, from all of it or its first three rows."""
    rows = numbers(name, value, (4, 4), (3, 4)).astype(np.float64, copy=False)
    return rows if len(rows) == 4 else np.vstack([rows, [0, 0, 0, 1]])


def full_intensity(name: str, array: NDArray[Any]) -> int:
    """The value of white in an array of colours, which are checked against it."""
    white = 1 if array.dtype.kind in "bf" else 65535 if array.dtype.str[1:] == "u2" else 255
    if array.dtype != np.uint8 and array.size:
        low, high = array.min(), array.max()
        # Arithmetic leaves floats a little outside.
        if not -1e-3 <= low <= high <= white + 1e-3:
            raise ValueError(
                f"{name} must be integers from 0 to 255 or floats from 0 to 1, "
                f"but has {array.dtype} values from {low} to {high}"
            )
    return white


def color_bytes(name: str, array: NDArray[Any]) -> NDArray[np.uint8]:
    """A frozen copy of some colours, as bytes."""
    if (white := full_intensity(name, array)) != 255:
        array = np.rint(array.astype(np.float32) * np.float32(255 / white))
    return frozen_copy(array, np.uint8)


def picture(name: str, value: object, *, may_be_several: bool = False) -> NDArray[np.uint8]:
    """RGB or RGBA bytes, from an array, a PIL image or a file."""
    if isinstance(value, str | os.PathLike):
        return frozen_copy(_native.read_picture(value), np.uint8)
    # As an array, a PIL image with a palette would be its indices, and a CMYK one look like RGBA.
    mode = getattr(value, "mode", None)
    if hasattr(value, "convert") and mode in ("P", "PA", "LA", "CMYK", "YCbCr", "HSV", "RGBa"):
        value = value.convert("RGBA")
    grey = ("height", "width")
    shapes: list[tuple[int | str, ...]] = [(*grey, 3), (*grey, 4), (*grey, 1), grey]
    several = [("cameras", *shape) for shape in shapes[:2] if may_be_several]
    array = numbers(name, value, *shapes, *several)
    if array.size == 0:
        raise ValueError(f"{name} is empty: its shape is {array.shape}")
    if array.ndim == 2 or array.shape[-1] == 1:
        array = np.atleast_3d(array).repeat(3, axis=2)
    return color_bytes(name, array)


def path(name: str, value: object) -> str:
    """A file's name."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a string or a path, not {type(value).__name__}")
    return os.fsdecode(value)
