"""Meshes from the trimesh package, which is never imported here."""

from typing import Any

import numpy as np

from ._material import Material
from ._mesh import Mesh


def is_trimesh(value: object) -> bool:
    return any(kind.__module__.startswith("trimesh.") for kind in type(value).__mro__)


def convert(source: Any, crease: float | None) -> Mesh:
    if hasattr(source, "graph") and hasattr(source, "to_mesh"):
        source = source.to_mesh()
    if not (is_trimesh(source) and hasattr(source, "vertices") and hasattr(source, "visual")):
        found = type(source).__name__
        raise TypeError(f"source must be a trimesh's Trimesh, Scene or PointCloud, not {found}")
    vertices, faces, visual = source.vertices, getattr(source, "faces", None), source.visual
    kind = getattr(visual, "kind", None)
    if kind == "face":
        corners = np.arange(3 * len(source.faces)).reshape(-1, 3)
        colors = visual.face_colors.repeat(3, axis=0)
        return Mesh(source.triangles.reshape(-1, 3), corners, colors=colors)
    if kind == "texture":
        material = _material(visual.material, has_uvs=visual.uv is not None)
        return Mesh(vertices, faces, uvs=visual.uv, material=material, crease=crease)
    has_colors = kind == "vertex" and len(visual.vertex_colors) == len(vertices)
    return Mesh(vertices, faces, colors=visual.vertex_colors if has_colors else None, crease=crease)


def _material(source: Any, has_uvs: bool) -> Material:
    if hasattr(source, "baseColorTexture"):
        texture, factor = source.baseColorTexture, source.baseColorFactor
    else:
        # Beside an image, a simple material's colour is mostly trimesh's own dark grey.
        texture = getattr(source, "image", None)
        factor = getattr(source, "diffuse", None) if texture is None or not has_uvs else None
    diffuse = None if factor is None else np.asarray(factor)[:3] / 255
    return Material(diffuse, texture=texture if has_uvs else None)
