from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Final, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Material",
    "Options",
    "Scene",
    "check_pose",
    "compose",
    "draw",
    "encode_png",
    "keywords",
    "load",
    "map_slots",
    "mesh",
    "read_picture",
    "save_picture",
    "split_at_creases",
    "wait_for_draws",
]

_Path: TypeAlias = str | PathLike[str]
_Bytes: TypeAlias = NDArray[np.uint8]
_Floats: TypeAlias = NDArray[np.float32]
_Indices: TypeAlias = NDArray[np.uint32]
_Vertices: TypeAlias = NDArray[np.float32 | np.float64]
_Rows: TypeAlias = list[list[float]]

VERSION: Final[str]

@final
class Scene:
    def __new__(cls, version: int, state: bytes) -> Scene: ...
    @property
    def triangle_count(self) -> int: ...
    def bounds(self) -> _Rows: ...
    def objects(self) -> list[tuple[str, Scene]]: ...
    def arrays(self) -> dict[str, NDArray[Any]]: ...
    def with_vertices(self, vertices: _Vertices, normals: _Floats | None) -> Scene: ...

@final
class Material:
    def __new__(
        cls,
        diffuse: Sequence[float],
        specular: Sequence[float],
        emissive: Sequence[float],
        shininess: float,
        opacity: float,
        texture: _Bytes | None,
        one_sided: bool,
        unlit: bool,
        metallic: float | None,
        roughness: float | None,
        maps: Mapping[str, _Bytes],
    ) -> Material: ...

@final
class Options:
    def __new__(cls, given: Sequence[tuple[str, str]]) -> Options: ...
    @property
    def size(self) -> tuple[int, int]: ...
    def of_camera(self) -> list[tuple[str, str]]: ...
    def framed(self, scene: Scene) -> Options: ...
    def turned(self, degrees: float) -> Options: ...
    def opencv_matrices(self) -> tuple[_Rows, _Rows]: ...

def keywords() -> list[tuple[str, bool]]: ...
def load(
    path: _Path,
    scale: float,
    crease: float | None,
    strict: bool,
    time: float | None,
    animation: str | None,
) -> tuple[Scene, list[str], list[float] | None, list[tuple[str, list[tuple[str, str]]]]]: ...
def map_slots() -> list[str]: ...
def mesh(
    vertices: _Vertices,
    faces: _Indices,
    normals: _Floats | None,
    colors: _Floats | None,
    uvs: _Floats | None,
    material: Material | None,
) -> Scene: ...
def split_at_creases(
    vertices: NDArray[np.float64], faces: _Indices, degrees: float
) -> tuple[_Indices, _Indices]: ...
def check_pose(pose: bytes) -> None: ...
def compose(entries: Sequence[tuple[Scene, bytes, int, bool, str]]) -> Scene: ...
def draw(
    scene: Scene,
    options: Options,
    cameras: Sequence[Options],
    arrays: dict[str, NDArray[Any]],
    empty_depth: float,
    photographs: _Bytes | None,
) -> list[str]: ...
def wait_for_draws() -> None: ...
def read_picture(path: _Path) -> _Bytes: ...
def save_picture(path: _Path, picture: _Bytes) -> None: ...
def encode_png(picture: _Bytes) -> bytes: ...
