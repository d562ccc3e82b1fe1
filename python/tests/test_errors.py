import pickle

import numpy as np
import pytest
from conftest import FRONT, SIZE, SQUARE, SQUARE_FACES, K, assert_same, draw

import rasterlab as rl

MESH = rl.Mesh(SQUARE, SQUARE_FACES)


def mesh(**changes):
    return rl.Mesh(**{"vertices": SQUARE, "faces": SQUARE_FACES} | changes)


def add(**changes):
    return rl.Scene().add(**{"mesh": MESH} | changes)


def opencv(**changes):
    return rl.Camera.opencv(**{"K": K, "size": SIZE} | changes)


def look_at(**changes):
    return rl.Camera.look_at(**{"eye": (0, 0, 4)} | changes)


def render(**changes):
    return rl.render(**{"scene": MESH, "camera": FRONT} | changes)


def load(**changes):
    return rl.load(**{"path": "builtin:cube"} | changes)


def read_only():
    frame = render()
    frame.color.flags.writeable = False
    return frame


BAD_VALUES = {
    mesh: {
        "vertices": [np.ones((4, 2)), "text", [[1, 2, 3], [4]], SQUARE + np.nan, SQUARE * 1j, None],
        "faces": [[[0, 1, 4]], [[0, 1, -1]], [[0, 1, 2**32]], [[0, 1, 1.5]], [[0, 1, np.inf]], []],
        "normals": [SQUARE[:3], SQUARE + 1e300],
        "colors": [(0, 0, 256), (0, 0, 2.0), (0, 0, np.nan), np.ones((3, 3))],
        "uvs": [SQUARE],
        "material": ["red"],
        "crease": [-1, np.nan],
    },
    MESH.update: {"vertices": [SQUARE[:3], SQUARE + np.inf], "normals": [SQUARE[:3]]},
    rl.Material: {
        "diffuse": [(1, 1), (1, 1, -1), "red"],
        "opacity": [2],
        "shininess": [np.inf],
        "texture": [np.ones((4, 4, 2)), np.ones((0, 4, 3)), np.ones((1, 20_000, 3)), 7],
    },
    add: {
        "mesh": [SQUARE, rl.Scene()],
        "pose": [np.eye(3), np.ones((4, 4)), np.eye(4) + np.nan],
        "id": [-1, 2**31, 1.0],
        "name": [1],
    },
    opencv: {
        "K": [K.T, K[:2], K * [-1, 1, 1], K + np.nan, (1, 1, 1, np.nan)],
        "size": [(0, 9), (9, 9, 9), (9.5, 9), (20_000, 9), None, ()],
        "world_to_camera": [np.diag([2, 2, 2, 1]), np.diag([1, 1, -1, 1]), np.eye(3)],
        "camera_to_world": [np.diag([2, 2, 2, 1]), np.zeros((4, 4))],
        "pixel_center": [1],
        "near": [0, "far"],
    },
    look_at: {
        "eye": [(1, 2), None, (0, 0, np.nan)],
        "up": [(0, 0, 0)],
        "fov": [180],
        "aa": ["msaa4"],
    },
    render: {
        "scene": [7, SQUARE],
        "camera": [K, [], [FRONT, look_at()], "front"],
        "outputs": [("smell",), (), 3],
        "out": [np.empty(3), render(camera=opencv(size=(9, 9))), read_only()],
        "empty_depth": ["far"],
        "aa": ["smooth", 4],
        "shadng": ["flat"],
        "near": [1],
        "threads": [0, 1.5],
        "eye_distance": [1],
        "hide": ["nothing"],
        "background": ["#12", (1, 2), np.zeros((9, 9, 3)), np.zeros((2, 120, 160, 3)), {}],
    },
    load: {"path": [7], "scale": [0, np.inf], "crease": [200]},
}


@pytest.mark.parametrize(
    ("call", "name", "value"),
    [
        pytest.param(call, name, value, id=f"{call.__name__}-{name}-{index}")
        for call, arguments in BAD_VALUES.items()
        for name, values in arguments.items()
        for index, value in enumerate(values)
    ],
)
def test_a_bad_argument_is_named(call, name, value):
    with pytest.raises((ValueError, TypeError), match=rf"(?<!-)\b{name}\b"):
        call(**{name: value})


def test_a_misspelled_keyword_gets_a_suggestion():
    with pytest.raises(TypeError, match="did you mean `point_size`"):
        render(pointsize=4)


def test_a_missing_file_is_named(tmp_path):
    for call in (rl.load, rl.render, lambda path: rl.Material(texture=path)):
        with pytest.raises(FileNotFoundError) as caught:
            call(tmp_path / "absent.png")
        assert caught.value.filename == str(tmp_path / "absent.png")


def test_a_refused_edit_changes_nothing(scene):
    before, first = draw(scene), scene.objects[0]
    for edit in (
        lambda: scene.add(MESH, np.ones((4, 4))),
        lambda: scene.remove(add()),
        lambda: setattr(first, "pose", np.ones((4, 4))),
        lambda: first.pose.fill(0),
    ):
        with pytest.raises(ValueError, match=r"pose|not in this scene|read-only"):
            edit()
    assert_same(draw(scene), before)


def test_a_damaged_pickle_of_a_model_is_refused_or_drawn(two_parts):
    make, (version, state) = rl.load(two_parts)._scene.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
    refused = 0
    for index in range(len(state)):
        try:
            damaged = make(version, state[:index] + b"\x7f" + state[index + 1 :])
            rl.render(rl.Model(damaged, "", (0, 1, 0)), FRONT)
        except ValueError:
            refused += 1
    assert refused > 10
