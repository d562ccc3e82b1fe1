"""How a mesh's surface answers light."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native

_LARGEST_FLOAT32 = float(np.finfo(np.float32).max)


@dataclass(frozen=True, eq=False, init=False)
class Material:
    """Phong's model as in an MTL file, or glTF's, given `metallic`, `roughness` or their maps.

    `diffuse`, `specular` and `emissive` are linear light: three numbers, or one for grey.
    `diffuse` multiplies the texture and the mesh's colours; by default it is 0.6, or 1 with a
    texture. `texture` is an sRGB array with its top row first, a PIL image or a file's name.

    `metallic` and `roughness` are from 0 to 1; by default 0 and 0.5, or 1 under their maps.
    `maps` has more pictures, by what they stand for: "emission" and "specular" in sRGB; "normal" in
    tangent space, with green up; "occlusion", "roughness" and "metallic" in grey, or in the red,
    the green and the blue of one picture, as in glTF; and "opacity" in its alpha, or else in grey.

    Meshes that share a material share its pictures' memory.
    """

    diffuse: tuple[float, ...]
    specular: tuple[float, ...]
    shininess: float
    opacity: float
    texture: NDArray[np.uint8] | None
    emissive: tuple[float, ...]
    one_sided: bool
    unlit: bool
    metallic: float | None
    roughness: float | None
    maps: Mapping[str, NDArray[np.uint8]]
    _prepared: _native.Material = field(init=False, repr=False)

    def __init__(
        self,
        diffuse: ArrayLike | None = None,
        specular: ArrayLike = (0.2, 0.2, 0.2),
        shininess: float = 32,
        opacity: float = 1,
        texture: ArrayLike | _arguments.Path | None = None,
        emissive: ArrayLike | None = None,
        one_sided: bool = False,
        unlit: bool = False,
        metallic: float | None = None,
        roughness: float | None = None,
        maps: Mapping[str, ArrayLike | _arguments.Path] | None = None,
    ) -> None:
        pictures = _maps({} if maps is None else maps)
        if emissive is None:
            emissive = float("emission" in pictures)
        if metallic is not None or roughness is not None or {"metallic", "roughness"} & {*pictures}:
            metallic = _share("metallic", metallic, 1 if "metallic" in pictures else 0)
            roughness = _share("roughness", roughness, 1 if "roughness" in pictures else 0.5)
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
            "metallic": metallic,
            "roughness": roughness,
            "maps": pictures,
        }
        vars(self).update(checked, _prepared=_native.Material(**checked))

    def __reduce__(self) -> tuple[Any, ...]:
        return Material, tuple(getattr(self, one.name) for one in fields(self) if one.init)


def _light(name: str, value: ArrayLike) -> tuple[float, ...]:
    amounts = np.broadcast_to(_arguments.numbers(name, value, (3,), ()), 3)
    return tuple(_arguments.number(name, amount, 0, _LARGEST_FLOAT32) for amount in amounts)


def _share(name: str, value: float | None, default: float) -> float:
    return _arguments.number(name, default if value is None else value, 0, 1)


def _maps(given: Mapping[str, object]) -> dict[str, NDArray[np.uint8]]:
    """A picture that is given for several maps stays one array, and so is stored once."""
    if not isinstance(given, Mapping):
        raise TypeError(f"maps must be a dict of pictures, not {type(given).__name__}")
    slots = [slot for slot in _native.map_slots() if slot != "colour"]
    read: dict[object, NDArray[np.uint8]] = {}
    maps = {}
    for slot, value in given.items():
        if slot not in slots:
            raise ValueError(f"maps cannot have {slot!r}; choose from {', '.join(slots)}")
        key = value if isinstance(value, str | os.PathLike) else id(value)
        if key not in read:
            read[key] = _rgba(_arguments.picture(f"maps[{slot!r}]", value))
        maps[slot] = read[key]
        if slot == "opacity" and maps[slot][..., 3].min() == 255:
            maps[slot] = _arguments.frozen_copy(maps[slot][..., [1, 1, 1, 1]], np.uint8)
    return maps


def _rgba(picture: NDArray[np.uint8]) -> NDArray[np.uint8]:
    if picture.shape[2] == 3:
        picture = np.dstack([picture, np.full(picture.shape[:2], 255, np.uint8)])
        picture.flags.writeable = False
    return picture
