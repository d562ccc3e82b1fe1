"""From a scene and cameras to a frame."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _keywords, _native
from ._camera import Camera
from ._frame import LAYOUTS, Frame
from ._model import RasterlabWarning
from ._scene import Drawable, ready_to_draw, upright

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.wait_for_draws)


def render(
    scene: Drawable,
    camera: Camera | Iterable[Camera] | None = None,
    *,
    outputs: Iterable[str] | None = None,
    out: Frame | None = None,
    empty_depth: float = 0.0,
    **options: Any,
) -> Frame:
    """Draws a scene, a model, a mesh or a file. Other threads run meanwhile.

    camera: one, or a list of one size. With none, the whole scene is shown, and `options` may
        include the camera's, such as `size=(256, 256)`.
    outputs: any of "color" (the default), "depth", "object", "triangle", "normal", "position" and
        "barycentric". Only those are computed.
    out: an earlier frame, whose arrays are written again. It is also returned.
    empty_depth: the depth where there is nothing.
    options: the picture flags of `rasterlab render`, with the same values: `aa="msaa4"`,
        `shading="unlit"`, `cull="back"`, `backend="compute"`, `threads=1` and so on.
        `background` is "#rrggbb", "transparent", (r, g, b), or a photograph of the picture's size.
    """
    if camera is not None and (misplaced := options.keys() & _keywords.OF_CAMERA):
        raise TypeError(f"{min(misplaced)} is part of the camera; give it to Camera's constructor")
    drawn, photograph = ready_to_draw(scene), _take_photograph(options)
    if camera is None and photograph is not None and options.get("size") is None:
        options["size"] = photograph.shape[-2:-4:-1]
    parsed = _keywords.options(upright(drawn, options) if camera is None else options)

    if camera is None or isinstance(camera, Camera):
        cameras = [parsed if camera is None else camera._options]
        shape: tuple[int, ...] = cameras[0].size[::-1]
    else:
        cameras = _cameras(camera)
        shape = (len(cameras), *cameras[0].size[::-1])
    if photograph is not None and photograph.shape[:-1] not in (shape, shape[-2:]):
        found = photograph.shape[:-1]
        raise ValueError(f"background has {found} pixels, but the picture has {shape}")

    frame = _new_frame(shape, outputs) if out is None else _checked(out, shape, outputs)
    if not isinstance(empty_depth, float):
        empty_depth = float(_arguments.numbers("empty_depth", empty_depth, ()))
    faults = _native.draw(drawn._scene, parsed, cameras, frame._arrays, empty_depth, photograph)
    for fault in faults:
        warnings.warn(fault, RasterlabWarning, stacklevel=2)
    return frame


def _take_photograph(options: dict[str, Any]) -> NDArray[np.uint8] | None:
    """Takes `background` out of the options, unless it is a colour."""
    background = options.get("background")
    if background is None or isinstance(background, str):
        return None
    is_file = isinstance(background, os.PathLike)
    if not is_file and _arguments.numbers("background", background).ndim < 2:
        return None
    return _arguments.picture("background", options.pop("background"), may_be_several=True)


def _cameras(given: object) -> list[_native.Options]:
    cameras: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    for camera in cameras:
        if not isinstance(camera, Camera):
            kind = type(camera).__name__
            raise TypeError(f"camera must be a Camera or a list of them, not {kind}")
    if not cameras:
        raise ValueError("camera is an empty list")
    if len(sizes := {camera.size for camera in cameras}) > 1:
        raise ValueError(f"every camera of a list must have the same size, unlike {sorted(sizes)}")
    return [camera._options for camera in cameras]


def _names(outputs: object) -> list[str]:
    names: list[Any] = [outputs]
    if isinstance(outputs, (tuple, Iterable)) and not isinstance(outputs, str):
        names = list(outputs)
    for name in names or ["nothing"]:
        if not isinstance(name, str) or name not in LAYOUTS:
            raise ValueError(f"outputs must be some of {', '.join(LAYOUTS)}, not {name!r}")
    return names


def _new_frame(shape: tuple[int, ...], outputs: object) -> Frame:
    names = ["color"] if outputs is None else _names(outputs)
    arrays = {name: np.empty(shape + LAYOUTS[name][1], LAYOUTS[name][0]) for name in names}
    return Frame(shape, arrays)


def _checked(out: object, shape: tuple[int, ...], outputs: object) -> Frame:
    if not isinstance(out, Frame):
        raise TypeError(f"out must be an earlier Frame, not {type(out).__name__}")
    # Any other array would be left over from the earlier picture.
    if outputs is not None and set(names := _names(outputs)) != set(out.outputs):
        raise ValueError(f"out has {out.outputs}, but outputs is {tuple(names)}")
    for name, array in out._arrays.items():
        dtype, pixel = LAYOUTS[name]
        if array.dtype != dtype or array.shape != shape + pixel:
            raise ValueError(
                f"out.{name} is {array.dtype} {array.shape}, "
                f"but this picture needs {dtype.__name__} {shape + pixel}"
            )
    return out
