"""Finished pictures."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native

# Each output's type, and the shape of one pixel.
LAYOUTS: dict[str, tuple[type[np.generic], tuple[int, ...]]] = {
    "color": (np.uint8, (4,)),
    "depth": (np.float32, ()),
    "object": (np.int32, ()),
    "triangle": (np.int32, ()),
    "normal": (np.float32, (3,)),
    "position": (np.float32, (3,)),
    "barycentric": (np.float32, (3,)),
}
_FRAMES_IN_A_PREVIEW = 8


class Frame:
    """The arrays that `render` was asked for: (height, width), top row first. They are yours.

    From a list of cameras they have a first axis, and the frame can be indexed and iterated.
    All but `color` describe the nearest surface at the pixel's centre, whatever `aa` is.
    """

    __slots__ = ("_arrays", "_shape")

    def __init__(self, shape: tuple[int, ...], arrays: dict[str, NDArray[Any]]) -> None:
        self._shape, self._arrays = shape, arrays

    @property
    def color(self) -> NDArray[np.uint8]:
        """sRGB with straight alpha: RGBA."""
        return self._output("color")

    @property
    def depth(self) -> NDArray[np.float32]:
        """The distance along the camera's axis, not along the ray; elsewhere `empty_depth`."""
        return self._output("depth")

    @property
    def object(self) -> NDArray[np.int32]:
        """The object's id; elsewhere -1."""
        return self._output("object")

    @property
    def triangle(self) -> NDArray[np.int32]:
        """The index into that object's faces; elsewhere -1."""
        return self._output("triangle")

    @property
    def normal(self) -> NDArray[np.float32]:
        """The unit normal in the camera's axes, reversed on a back face; elsewhere 0."""
        return self._output("normal")

    @property
    def position(self) -> NDArray[np.float32]:
        """The point in the world; elsewhere 0."""
        return self._output("position")

    @property
    def barycentric(self) -> NDArray[np.float32]:
        """The perspective-correct weights of the triangle's corners; elsewhere 0."""
        return self._output("barycentric")

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the arrays that it has."""
        return tuple(self._arrays)

    @property
    def size(self) -> tuple[int, int]:
        """The picture's width and height."""
        return self._shape[-1], self._shape[-2]

    def save(self, path: _arguments.Path) -> None:
        """Writes `color` as PNG, JPEG, BMP, TIFF, GIF, WebP, TGA or PPM, whole or not at all."""
        if self._is_batch:
            raise ValueError("this holds a frame for each camera; save one, as in frames[0].save")
        if "color" not in self._arrays:
            raise ValueError('this frame has no color to save; add "color" to outputs')
        _native.save_picture(_arguments.path("path", path), np.ascontiguousarray(self.color))

    @property
    def _is_batch(self) -> bool:
        return len(self._shape) == 3

    def _output(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            raise AttributeError(f"this frame has no {name}; add {name!r} to render's outputs")
        return self._arrays[name]

    def __len__(self) -> int:
        if not self._is_batch:
            raise TypeError("this is one frame; only a list of cameras gives several")
        return self._shape[0]

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, index: SupportsIndex) -> Frame:
        """One camera's frame, which shares this one's memory."""
        number = range(len(self))[operator.index(index)]
        return Frame(self._shape[1:], {name: all[number] for name, all in self._arrays.items()})

    def __iter__(self) -> Iterator[Frame]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        count = f"{len(self)} of " if self._is_batch else ""
        return f"<Frame: {count}{self.size[0]}x{self.size[1]} with {', '.join(self.outputs)}>"

    def _repr_png_(self) -> bytes | None:
        """For notebooks. Of several frames, the first few are shown side by side."""
        if "color" not in self._arrays or self.color.size == 0:
            return None
        shown = np.hstack(list(self.color[:_FRAMES_IN_A_PREVIEW])) if self._is_batch else self.color
        return _native.encode_png(np.ascontiguousarray(shown))
