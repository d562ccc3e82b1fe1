"""Meshes from arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native
from ._material import Material


class Mesh:
    """Triangles with one material. It is prepared once, however many objects and scenes show it.

    vertices: (n, 3).
    faces: (m, 3) indices, counter-clockwise seen from the front; or None for a point cloud.
    normals: (n, 3). With none the surface is smooth, except as `crease` says.
    colors: sRGB, as integers to 255 or floats to 1: (n, 3), or one colour. Alpha is ignored.
    uvs: (n, 2), with v = 0 at the bottom of the texture.
    crease: edges that bend by more than this many degrees are sharp.

    The arrays are copied, and keep their order.
    """

    _scene: _native.Scene

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike | None,
        normals: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        material: Material | None = None,
        crease: float | None = None,
    ) -> None:
        self._vertices = _vertices(vertices, "n")
        count = len(self._vertices)
        if count == 0:
            raise ValueError("vertices is empty, so there is nothing to draw")
        self._faces = np.empty((0, 3), np.uint32) if faces is None else _faces(faces, count)
        self._normals = _floats("normals", normals, (count, 3))
        self._colors = None if colors is None else _colors(colors, count)
        self._uvs = _floats("uvs", uvs, (count, 2))
        if not isinstance(material, Material | None):
            raise TypeError(f"material must be a Material, not {type(material).__name__}")
        if material and (material.texture is not None or material.maps) and uvs is None:
            raise ValueError("uvs must be given, since the material has a texture")
        self._material = material

        # What is drawn: the given vertex behind each of its own, if they differ, and its faces.
        self._sources: NDArray[np.uint32] | None = None
        self._split_faces = self._faces
        if crease is not None:
            if normals is not None:
                raise ValueError("give normals or crease, not both")
            self._split(_arguments.number("crease", crease, 0, 180))
        self._build()

    @staticmethod
    def from_trimesh(source: Any, crease: float | None = 40) -> Mesh:
        """From a `trimesh.Trimesh`, `Scene` or `PointCloud`, with its colours or its texture."""
        from ._trimesh import convert

        return convert(source, crease)

    def update(self, vertices: ArrayLike | None = None, normals: ArrayLike | None = None) -> None:
        """Moves the vertices, in every scene that has this mesh; far cheaper than a new mesh.

        Normals are computed again unless they are given. Creases stay on the same edges.
        """
        count = len(self._vertices)
        moved = self._vertices if vertices is None else _vertices(vertices, count)
        turned = _floats("normals", normals, (count, 3))
        scene = self._scene.with_vertices(self._drawn(moved), self._drawn(turned))
        self._scene, self._vertices, self._normals = scene, moved, turned

    @property
    def vertices(self) -> NDArray[np.float32 | np.float64]:
        """Read only; see `update`."""
        return self._vertices

    @property
    def faces(self) -> NDArray[np.uint32]:
        """Read only. The `triangle` output counts these, and `barycentric` weighs their corners."""
        return self._faces

    @property
    def material(self) -> Material | None:
        """As it was given."""
        return self._material

    @property
    def bounds(self) -> NDArray[np.float64]:
        """The lowest and the highest corner of the box around it."""
        return np.array(self._scene.bounds())

    def _split(self, crease: float) -> None:
        if len(self._faces):
            vertices = self._vertices.astype(np.float64, copy=False)
            sources, self._split_faces = _native.split_at_creases(vertices, self._faces, crease)
            self._sources = sources if len(sources) else None

    def _drawn(self, per_vertex: Any) -> Any:
        is_split = per_vertex is not None and self._sources is not None
        return per_vertex.take(self._sources, axis=0) if is_split else per_vertex

    def _build(self) -> None:
        self._faces.flags.writeable = self._vertices.flags.writeable = False
        self._scene = _native.mesh(
            self._drawn(self._vertices),
            self._split_faces,
            self._drawn(self._normals),
            self._drawn(self._colors),
            self._drawn(self._uvs),
            None if self._material is None else self._material._prepared,
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_scene"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build()

    def __repr__(self) -> str:
        return f"<Mesh of {len(self._vertices):,} vertices and {len(self._faces):,} faces>"


def _vertices(value: ArrayLike, count: int | str) -> NDArray[np.float32 | np.float64]:
    array = _arguments.numbers("vertices", value, (count, 3))
    if array.dtype.kind == "f" and array.itemsize <= 4:
        return _arguments.finite("vertices", array, np.float32)
    return _arguments.finite("vertices", array, np.float64)


def _faces(value: ArrayLike, vertex_count: int) -> NDArray[np.uint32]:
    faces = _arguments.numbers("faces", value, ("m", 3))
    if len(faces) == 0:
        raise ValueError("faces is empty; to draw the vertices as points, give None")
    if faces.dtype.kind == "f" and not (faces == np.floor(faces)).all():
        raise ValueError("faces must be whole numbers")
    for index in (faces.min().item(), faces.max().item()):
        if not 0 <= index < vertex_count:
            raise ValueError(f"faces must be from 0 to {vertex_count - 1}, but one is {index}")
    return _arguments.frozen_copy(faces, np.uint32)


def _floats(name: str, value: object, shape: tuple[int, int]) -> NDArray[np.float32] | None:
    if value is None:
        return None
    return _arguments.finite(name, _arguments.numbers(name, value, shape), np.float32)


def _colors(value: ArrayLike, count: int) -> NDArray[np.float32]:
    colors = _arguments.numbers("colors", value, (count, 3), (count, 4), (3,), (4,))[..., :3]
    fractions = np.clip(colors / np.float32(_arguments.full_intensity("colors", colors)), 0, 1)
    return _arguments.frozen_copy(np.broadcast_to(fractions, (count, 3)), np.float32)
