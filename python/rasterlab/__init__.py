"""Pictures of meshes as NumPy arrays, with no GPU, display or driver.

>>> import rasterlab as rl
>>> frame = rl.render("builtin:knot", size=(320, 240), outputs=("color", "depth"))
>>> frame.color.shape, frame.depth.shape
((240, 320, 4), (240, 320))
"""

from . import _native
from ._camera import Camera
from ._frame import Frame
from ._material import Material
from ._mesh import Mesh
from ._model import Model, RasterlabWarning, load
from ._render import render
from ._scene import Object, Scene

__version__: str = _native.VERSION
__all__ = [
    "Camera",
    "Frame",
    "Material",
    "Mesh",
    "Model",
    "Object",
    "RasterlabWarning",
    "Scene",
    "load",
    "render",
]
