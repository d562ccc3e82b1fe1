from pathlib import Path

import numpy as np
import pytest

import rasterlab as rl

ROOT = Path(__file__).parents[2]
OUTPUTS = ("color", "depth", "object", "triangle", "normal", "position", "barycentric")
SIZE = (160, 120)
K = np.array([[150, 0, 77.3], [0, 140, 62.8], [0, 0, 1]])
SQUARE = np.array([[-1.0, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
SQUARE_FACES = np.array([[0, 1, 2], [0, 2, 3]])
FRONT = rl.Camera.look_at((0, 0, 4), size=SIZE)


def pose(x=0, y=0, z=0, turn=0, scale=1):
    c, s = np.cos(turn), np.sin(turn)
    matrix = np.array([[c, 0, s, x], [0, 1, 0, y], [-s, 0, c, z], [0, 0, 0, 1]])
    return matrix @ np.diag([*np.broadcast_to(scale, 3), 1])


def draw(scene, camera=FRONT, **options):
    """Every output, over an empty picture: new arrays might hold the last frame that was freed."""
    size = {"size": options["size"]} if camera is None else {}
    out = rl.render(rl.Scene(), camera, outputs=OUTPUTS, **size)
    return rl.render(scene, camera, out=out, **options)


def assert_same(found, expected):
    """The same bytes, in pictures that show something."""
    assert (expected.object >= 0).mean() > 0.02
    for name in expected.outputs:
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name), name)


@pytest.fixture(scope="session")
def knot():
    """As a Mesh, about two units across."""
    model = rl.load("builtin:knot")
    return rl.Mesh(model.vertices / abs(model.vertices).max(), model.faces)


@pytest.fixture
def scene(knot):
    scene = rl.Scene()
    scene.add(knot, pose(x=-0.6, turn=0.5), id=14)
    scene.add(rl.load("builtin:cube"), pose(x=0.8, turn=1, scale=0.5), id=3)
    return scene


@pytest.fixture
def two_parts(tmp_path):
    """An OBJ file whose first object has the first and the third face."""
    path = tmp_path / "parts.obj"
    path.write_text(
        "v -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\n"
        "o left\nf 1 2 3\no right\nf 2 5 6\no left\nf 1 3 4\n"
    )
    return path
