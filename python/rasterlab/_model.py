"""Models from files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native


class RasterlabWarning(UserWarning):
    """Something was left out of a model or a picture, or guessed at."""


def load(
    path: _arguments.Path,
    *,
    scale: float = 1,
    crease: float | None = None,
    strict: bool = False,
    time: float | None = None,
    animation: str | int | None = None,
) -> Model:
    """Reads a model with its materials and textures, or a built-in one such as "builtin:knot".

    scale: multiplies every coordinate; 0.001 turns millimetres into metres.
    crease: where the file has no normals, edges that bend by more than this many degrees are
        sharp. The default is 40.
    strict: raise ValueError where there would be a `RasterlabWarning`.
    time: poses a glTF model this many seconds into its animation. By default it is at rest.
    animation: which animation that is, by name or index. The default is the first.
    """
    name = _arguments.path("path", path)
    if (scale := _arguments.number("scale", scale)) <= 0:
        raise ValueError(f"scale must be above 0, not {scale}")
    if crease is not None:
        crease = _arguments.number("crease", crease, 0, 180)
    if time is not None:
        time = _arguments.number("time", time)
    clip = None if animation is None else str(animation)
    scene, faults, up, cameras = _native.load(name, scale, crease, bool(strict), time, clip)
    for fault in faults:
        warnings.warn(fault, RasterlabWarning, stacklevel=2)
    stem = os.path.splitext(os.path.basename(name.removeprefix("builtin:")))[0]
    return Model(scene, stem, tuple(up or (0, 1, 0)), cameras)


class Model:
    """What `load` gives. It never changes, and a pickle of it needs no file.

    Its arrays are read only, and describe all its objects as one mesh. Vertices are split
    where the file's faces differ in their normals or texture coordinates. `up` is +y, or +z for
    STL; `Camera.fit` follows it, and so does `render` with no camera.
    """

    def __init__(
        self,
        scene: _native.Scene,
        name: str,
        up: tuple[float, ...],
        cameras: Sequence[tuple[str, list[tuple[str, str]]]] = (),
    ) -> None:
        if not isinstance(scene, _native.Scene):
            raise TypeError("a Model comes from rasterlab.load")
        self._scene = scene
        self._cameras = cameras
        self.name = name
        self.up = up

    @property
    def cameras(self) -> tuple[str, ...]:
        """The names of the file's cameras, for `Camera.from_model`. A name may be empty."""
        return tuple(name for name, _ in self._cameras)

    @cached_property
    def objects(self) -> tuple[Model, ...]:
        """Each of the file's objects where it stands in the model, in the order of their ids."""
        return tuple(Model(scene, name, self.up) for name, scene in self._scene.objects())

    @property
    def bounds(self) -> NDArray[np.float64]:
        """The lowest and the highest corner of the box around it."""
        return np.array(self._scene.bounds())

    @property
    def vertices(self) -> NDArray[np.float64]:
        """(n, 3)."""
        return self._arrays["vertices"]

    @property
    def faces(self) -> NDArray[np.uint32]:
        """(m, 3). The `triangle` output counts these, and `barycentric` weighs their corners."""
        return self._arrays["faces"]

    @property
    def normals(self) -> NDArray[np.float32]:
        """(n, 3)."""
        return self._arrays["normals"]

    @property
    def colors(self) -> NDArray[np.float32] | None:
        """(n, 3) sRGB from 0 to 1, if the file has vertex colours."""
        return self._arrays["colors"] if len(self._arrays["colors"]) else None

    @property
    def uvs(self) -> NDArray[np.float32] | None:
        """(n, 2), if the file has texture coordinates."""
        return self._arrays["uvs"] if len(self._arrays["uvs"]) else None

    @cached_property
    def _arrays(self) -> dict[str, NDArray[Any]]:
        arrays = self._scene.arrays()
        for array in arrays.values():
            array.flags.writeable = False
        return arrays

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self._scene, self.name, self.up, self._cameras)

    def __repr__(self) -> str:
        return f"<Model {self.name!r} of {self._scene.triangle_count:,} triangles>"
