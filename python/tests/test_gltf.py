import base64
import json
import pickle

import numpy as np
import pytest
from conftest import SIZE, draw

import rasterlab as rl


@pytest.fixture
def sliding(tmp_path):
    """A triangle that "right" moves 2 along x, and "up" 2 along y, in a second; and a camera."""
    corners, times = [0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1]
    data = np.float32(corners + times + [0, 0, 0, 2, 0, 0] + [0, 0, 0, 0, 2, 0]).tobytes()

    def accessor(first, kind, count):
        floats = {"bufferView": 0, "componentType": 5126}
        return floats | {"byteOffset": 4 * first, "type": kind, "count": count}

    def animation(name, output):
        channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
        return {"name": name, "samplers": [{"input": 1, "output": output}], "channels": [channel]}

    uri = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
    lens = {"yfov": np.radians(30), "znear": 1, "zfar": 9}
    document = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": len(data), "uri": uri}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "accessors": [
            accessor(0, "VEC3", 3),
            accessor(9, "SCALAR", 2),
            accessor(11, "VEC3", 2),
            accessor(17, "VEC3", 2),
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "cameras": [{"name": "front", "type": "perspective", "perspective": lens}],
        "nodes": [{"mesh": 0}, {"camera": 0, "translation": [0, 0, 5]}],
        "scenes": [{"nodes": [0, 1]}],
        "animations": [animation("right", 2), animation("up", 3)],
    }
    (path := tmp_path / "sliding.gltf").write_text(json.dumps(document))
    return path


@pytest.mark.parametrize(
    ("moment", "corner"),
    [
        ({}, (0, 0, 0)),
        ({"time": 0.25}, (0.5, 0, 0)),
        ({"time": 0.5, "animation": "up"}, (0, 1, 0)),
        ({"time": 9, "animation": 1, "scale": 10}, (0, 20, 0)),
    ],
)
def test_a_model_is_posed_at_a_time(sliding, moment, corner):
    np.testing.assert_allclose(rl.load(sliding, **moment).bounds[0], corner, atol=1e-5)


def test_a_wrong_animation_lists_the_right_ones(sliding):
    with pytest.raises(ValueError, match=r"right.*up"):
        rl.load(sliding, time=0, animation="down")


@pytest.mark.parametrize("scale", [1, 0.001])
def test_a_files_camera_goes_with_its_model(sliding, scale):
    model = pickle.loads(pickle.dumps(rl.load(sliding, scale=scale)))
    assert model.cameras == ("front",)
    same = rl.Camera.look_at((0, 0, 5 * scale), size=SIZE, fov=30, near=scale, far=9 * scale)
    for which in ("front", 0):
        found = draw(model, rl.Camera.from_model(model, which, SIZE))
        np.testing.assert_allclose(found.depth, draw(model, same).depth, rtol=1e-5)
        assert found.depth.max() == pytest.approx(5 * scale, rel=1e-4)
    with pytest.raises(ValueError, match="front"):
        rl.Camera.from_model(model, "side")
