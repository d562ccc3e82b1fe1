"""Meshes and models, posed."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterator
from typing import Any, Protocol, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native, _trimesh
from ._mesh import Mesh
from ._model import Model, load

_IDENTITY = np.eye(4).tobytes()
_IDS = range(2**31)
_MOST_OBJECTS = 1_000_000


class Trimesh(Protocol):
    """Geometry from the trimesh package."""

    def apply_transform(self, matrix: Any, /) -> Any: ...


class Object:
    """One thing in a scene, as `Scene.add` gives it. The next frame shows any change."""

    __slots__ = ("_id", "_mesh", "_name", "_pose", "_visible")

    def __init__(self, mesh: Mesh | Model) -> None:
        self._mesh, self._pose, self._id, self._visible = mesh, _IDENTITY, 0, True
        self._name = mesh.name if isinstance(mesh, Model) else ""

    @property
    def mesh(self) -> Mesh | Model:
        """What it shows."""
        return self._mesh

    @property
    def pose(self) -> NDArray[np.float64]:
        """Any affine 4 x 4 matrix from its coordinates to the world's. Assign it whole."""
        return np.frombuffer(self._pose).reshape(4, 4)

    @pose.setter
    def pose(self, pose: ArrayLike) -> None:
        rows = _arguments.matrix("pose", pose).tobytes()
        _native.check_pose(rows)
        self._pose = rows

    @property
    def id(self) -> int:
        """What the `object` output holds where this shows. Objects may share one."""
        return self._id

    @id.setter
    def id(self, id: SupportsIndex) -> None:
        try:
            number = operator.index(id)
        except TypeError:
            raise TypeError(f"id must be an integer, not {type(id).__name__}") from None
        if number not in _IDS:
            raise ValueError(f"id must be from 0 to {_IDS[-1]}, not {number}")
        self._id = number

    @property
    def visible(self) -> bool:
        """Whether it is drawn."""
        return self._visible

    @visible.setter
    def visible(self, visible: bool) -> None:
        self._visible = bool(_arguments.numbers("visible", visible, ()))

    @property
    def name(self) -> str:
        """What `hide=` and `only=` match; by default, the model's."""
        return self._name

    @name.setter
    def name(self, name: str) -> None:
        if not isinstance(name, str):
            raise TypeError(f"name must be a string, not {type(name).__name__}")
        self._name = name

    def __repr__(self) -> str:
        return f"<Object {self._id}: {self._mesh!r}>"


class Scene:
    """Objects to draw together. Of two equal depths, the one added first is in front."""

    def __init__(self) -> None:
        # A dict keeps their order, and removes one without a search.
        self._objects: dict[Object, None] = {}
        self._added = 0

    def add(
        self,
        mesh: Mesh | Model | Trimesh,
        pose: ArrayLike | None = None,
        id: SupportsIndex | None = None,
        *,
        name: str | None = None,
        visible: bool = True,
    ) -> Object:
        """Adds a mesh, or a whole model as one thing. `id` defaults to how many came before it."""
        if len(self._objects) >= _MOST_OBJECTS:
            raise ValueError(f"the scene is at the limit of {_MOST_OBJECTS:,} objects")
        added = Object(_mesh_or_model("mesh", mesh, "a Mesh, a loaded Model or a trimesh"))
        added.id = self._added if id is None else id
        added.visible = visible
        if pose is not None:
            added.pose = pose
        if name is not None:
            added.name = name
        self._objects[added] = None
        self._added += 1
        return added

    def remove(self, object: Object) -> None:
        """Takes out what `add` returned. The others keep their ids."""
        if not isinstance(object, Object):
            raise TypeError(f"object must be what add returned, not {type(object).__name__}")
        if self._objects.pop(object, object) is object:
            raise ValueError(f"object {object.id} is not in this scene")

    @property
    def objects(self) -> tuple[Object, ...]:
        """In the order that they were added."""
        return tuple(self._objects)

    @property
    def bounds(self) -> NDArray[np.float64]:
        """The lowest and the highest corner of the box around the visible objects."""
        return np.array(self._scene.bounds())

    @property
    def _scene(self) -> _native.Scene:
        """The scene as it is now; later edits leave this alone, so threads need no lock."""
        return _native.compose(
            [(o._mesh._scene, o._pose, o._id, o._visible, o._name) for o in self.objects]
        )

    def __len__(self) -> int:
        return len(self._objects)

    def __iter__(self) -> Iterator[Object]:
        return iter(self.objects)

    def __repr__(self) -> str:
        return f"<Scene of {len(self):,} object{'s' * (len(self) != 1)}>"


Drawable: TypeAlias = Scene | Model | Mesh | Trimesh | _arguments.Path


def ready_to_draw(scene: object) -> Scene | Model | Mesh:
    """Loads or converts a `Drawable` where it must."""
    if isinstance(scene, Scene):
        return scene
    if isinstance(scene, str | os.PathLike):
        return load(scene)
    return _mesh_or_model("scene", scene, "a Scene, a Model, a Mesh, a trimesh or a path")


def upright(scene: Scene | Model | Mesh, keywords: dict[str, Any]) -> dict[str, Any]:
    """A camera's keywords, with the model's own `up` unless they say otherwise."""
    is_given = any(keywords.get(name) is not None for name in ("up", "world_to_camera"))
    return keywords | {"up": scene.up} if isinstance(scene, Model) and not is_given else keywords


def _mesh_or_model(name: str, value: object, choices: str) -> Mesh | Model:
    if isinstance(value, Mesh | Model):
        return value
    if _trimesh.is_trimesh(value):
        return Mesh.from_trimesh(value)
    raise TypeError(f"{name} must be {choices}, not {type(value).__name__}")
