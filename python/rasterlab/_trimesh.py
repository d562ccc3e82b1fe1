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
        return _gltf_material(source, has_uvs)
    # Beside an image, a simple material's colour is mostly trimesh's own dark grey.
    texture = getattr(source, "image", None) if has_uvs else None
    factor = getattr(source, "diffuse", None) if texture is None else None
    return Material(None if factor is None else np.asarray(factor)[:3] / 255, texture=texture)


def _gltf_material(source: Any, has_uvs: bool) -> Material:
    """What it leaves out has glTF's default."""
    maps = {
        "emission": source.emissiveTexture,
        "normal": source.normalTexture,
        "occlusion": source.occlusionTexture,
        "roughness": source.metallicRoughnessTexture,
        "metallic": source.metallicRoughnessTexture,
    }
    glows = source.emissiveFactor is not None and (has_uvs or source.emissiveTexture is None)
    return Material(
        1 if source.baseColorFactor is None else np.asarray(source.baseColorFactor)[:3] / 255,
        texture=source.baseColorTexture if has_uvs else None,
        emissive=source.emissiveFactor if glows else 0,
        metallic=1 if source.metallicFactor is None else source.metallicFactor,
        roughness=1 if source.roughnessFactor is None else source.roughnessFactor,
        maps={slot: image for slot, image in maps.items() if has_uvs and image is not None},
    )
