"""Where a picture is taken from, and its size."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _keywords, _native
from ._model import Model
from ._scene import Drawable, ready_to_draw, upright


class Camera:
    """A view that never changes. See `opencv`, `opengl`, `look_at`, `fit` or `from_model`.

    A `size` is (width, height). `near` and `far`, when not given, cut nothing that could be seen.
    """

    __slots__ = ("_options",)
    _options: _native.Options

    def __init__(self) -> None:
        raise TypeError("make a camera with Camera.opencv, .opengl, .look_at or .fit")

    @staticmethod
    def opencv(
        K: ArrayLike,
        size: ArrayLike,
        world_to_camera: ArrayLike | None = None,
        *,
        camera_to_world: ArrayLike | None = None,
        pixel_center: float = 0.0,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A calibrated camera with x to the right and y down, which looks along +z.

        `K` is the 3 x 3 camera matrix, or (fx, fy, cx, cy). The pose is a rigid motion, 4 x 4 or
        3 x 4, given in either direction; with neither, the world's axes are the camera's.
        `pixel_center` is the (u, v) of the first pixel's centre: 0 in OpenCV, and 0.5 in
        pyrender, Open3D and PyTorch3D.
        """
        lens = {"size": size, "pixel_center": pixel_center, "near": near, "far": far}
        return _calibrated(K, world_to_camera, camera_to_world, camera_axes="opencv", **lens)

    @staticmethod
    def opengl(
        K: ArrayLike,
        size: ArrayLike,
        world_to_camera: ArrayLike | None = None,
        *,
        camera_to_world: ArrayLike | None = None,
        pixel_center: float = 0.0,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """As `opencv`, with the same `K`, but y is up and the camera looks along -z."""
        lens = {"size": size, "pixel_center": pixel_center, "near": near, "far": far}
        return _calibrated(K, world_to_camera, camera_to_world, camera_axes="opengl", **lens)

    @staticmethod
    def look_at(
        eye: ArrayLike,
        target: ArrayLike = (0, 0, 0),
        size: ArrayLike | None = None,
        up: ArrayLike | None = None,
        fov: float | None = None,
        *,
        near: float | None = None,
        far: float | None = None,
        **options: Any,
    ) -> Camera:
        """A camera at `eye`, with `target` in the middle of the picture.

        By default `size` is (1280, 720), `up` is +y, and `fov` is 40 degrees from top to bottom.
        `options` are the other camera flags, such as `projection="orthographic"`.
        """
        if eye is None or target is None:
            raise TypeError("eye and target must be points; Camera.fit chooses them for a scene")
        place = {"eye": eye, "target": target, "up": up}
        return _camera(_parsed(size=size, fov=fov, near=near, far=far, **place, **options))

    @staticmethod
    def fit(scene: Drawable, size: ArrayLike | None = None, **options: Any) -> Camera:
        """A camera that just shows all of `scene` as it is now, with `look_at`'s keywords."""
        drawn = ready_to_draw(scene)
        return _camera(_parsed(size=size, **upright(drawn, options)).framed(drawn._scene))

    @staticmethod
    def from_model(model: Model, which: str | int = 0, size: ArrayLike | None = None) -> Camera:
        """One of a glTF file's own cameras, by name or index, where the model was loaded."""
        if not isinstance(model, Model):
            raise TypeError(f"model must come from rasterlab.load, not {type(model).__name__}")
        names = model.cameras
        index = names.index(which) if which in names else which
        if not isinstance(index, int) or not 0 <= index < len(names):
            raise ValueError(f"which must name or count one of the cameras {names}, not {which!r}")
        if not (given := model._cameras[index][1]):
            raise ValueError(f"the file's camera {which!r} has a lens that cannot be used")
        return _unpickled(given + _parsed(size=size).of_camera())

    @property
    def size(self) -> tuple[int, int]:
        """The picture's width and height."""
        return self._options.size

    def turned(self, degrees: float) -> Camera:
        """This camera, moved round its target: counter-clockwise seen from above."""
        return _camera(self._options.turned(_arguments.number("degrees", degrees)))

    def to_opencv(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """`K` and `world_to_camera` in OpenCV's conventions, however this camera was made."""
        K, world_to_camera = self._options.opencv_matrices()
        return np.array(K), np.array(world_to_camera)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._options.of_camera(),)

    def __repr__(self) -> str:
        return f"<Camera {' '.join(map('='.join, self._options.of_camera()))}>"


def _camera(options: _native.Options) -> Camera:
    camera = object.__new__(Camera)
    camera._options = options
    return camera


def _unpickled(given: list[tuple[str, str]]) -> Camera:
    return _camera(_native.Options(given))


def _parsed(**keywords: object) -> _native.Options:
    if misplaced := keywords.keys() & _keywords.OF_PICTURE:
        raise TypeError(f"{min(misplaced)} is not part of a camera; give it to render")
    return _keywords.options(keywords)


def _calibrated(
    K: ArrayLike,
    world_to_camera: ArrayLike | None,
    camera_to_world: ArrayLike | None,
    **keywords: object,
) -> Camera:
    lens = _arguments.numbers("K", K, (3, 3), (4,)).tolist()
    if len(lens) == 3:
        (fx, skew, cx), (zero, fy, cy), last_row = lens
        if not all(abs(error) < 1e-6 for error in (zero, *last_row[:2], last_row[2] - 1)):
            raise ValueError(f"K must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]], not {lens}")
        lens = [fx, fy, cx, cy, skew]
    if keywords["size"] is None:
        raise TypeError("size must be (width, height), not None")

    if camera_to_world is None:
        given = np.eye(4) if world_to_camera is None else world_to_camera
        pose = _arguments.matrix("world_to_camera", given)
    elif world_to_camera is None:
        pose = _inverse("camera_to_world", _arguments.matrix("camera_to_world", camera_to_world))
    else:
        raise TypeError("give world_to_camera or camera_to_world, not both")

    try:
        return _camera(_parsed(intrinsics=lens, world_to_camera=pose, **keywords))
    except ValueError as error:
        keyword, _, cause = str(error).partition(": ")
        if keyword == "world_to_camera" and camera_to_world is not None:
            keyword = "the inverse of camera_to_world"
        raise ValueError(f"{'K' if keyword == 'intrinsics' else keyword}: {cause}") from None


def _inverse(name: str, matrix: NDArray[np.float64]) -> NDArray[Any]:
    try:
        return np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        raise ValueError(f"{name} must be a rigid motion, but it has no inverse") from None
