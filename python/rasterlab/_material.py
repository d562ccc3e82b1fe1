"""How a mesh's surface answers light."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native

_LARGEST_FLOAT32 = float(np.finfo(np.float32).max)


@dataclass(frozen=True, eq=False, init=False)
class Material:
    """Phong's model, as in an MTL file. Meshes that share a material share its texture's memory.

    `diffuse`, `specular` and `emissive` are linear light: three numbers, or one for grey.
    `diffuse` multiplies the texture and the mesh's colours; by default it is 0.6, or 1 with a
    texture. `texture` is an sRGB array with its top row first, a PIL image or a file's name.
    """

    diffuse: tuple[float, ...]
    specular: tuple[float, ...]
    shininess: float
    opacity: float
    texture: NDArray[np.uint8] | None
    emissive: tuple[float, ...]
    one_sided: bool
    unlit: bool
    _prepared: _native.Material = field(init=False, repr=False)

    def __init__(
        self,
        diffuse: ArrayLike | None = None,
        specular: ArrayLike = (0.2, 0.2, 0.2),
        shininess: float = 32,
        opacity: float = 1,
        texture: ArrayLike | _arguments.Path | None = None,
        emissive: ArrayLike = (0, 0, 0),
        one_sided: bool = False,
        unlit: bool = False,
    ) -> None:
        if diffuse is None:
            diffuse = 0.6 if texture is None else 1
        checked: dict[str, Any] = {
            "diffuse": _light("diffuse", diffuse),
            "specular": _light("specular", specular),
            "shininess": _arguments.number("shininess", shininess, 0, _LARGEST_FLOAT32),
            "opacity": _arguments.number("opacity", opacity, 0, 1),
            "texture": None if texture is None else _rgba(_arguments.picture("texture", texture)),
            "emissive": _light("emissive", emissive),
            "one_sided": bool(one_sided),
            "unlit": bool(unlit),
        }
        vars(self).update(checked, _prepared=_native.Material(**checked))

    def __reduce__(self) -> tuple[Any, ...]:
        return Material, tuple(getattr(self, one.name) for one in fields(self) if one.init)


def _light(name: str, value: ArrayLike) -> tuple[float, ...]:
    amounts = np.broadcast_to(_arguments.numbers(name, value, (3,), ()), 3)
    return tuple(_arguments.number(name, amount, 0, _LARGEST_FLOAT32) for amount in amounts)


def _rgba(picture: NDArray[np.uint8]) -> NDArray[np.uint8]:
    if picture.shape[2] == 3:
        picture = np.dstack([picture, np.full(picture.shape[:2], 255, np.uint8)])
        picture.flags.writeable = False
    return picture
