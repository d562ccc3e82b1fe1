import copy
import io
import pickle

import numpy as np
import pytest
from conftest import FRONT, OUTPUTS, ROOT, SIZE, SQUARE, SQUARE_FACES, K, assert_same, draw, pose
from PIL import Image

import rasterlab as rl

ORBIT = [FRONT.turned(40 * step) for step in range(5)]


def test_each_output_has_its_type_and_its_empty_value():
    scene = rl.Scene()
    scene.add(rl.Mesh(SQUARE, SQUARE_FACES), id=14)
    frame = draw(scene, background="#102030")
    types = [getattr(frame, name).dtype.str[1:] for name in OUTPUTS]
    assert types == ["u1", "f4", "i4", "i4", "f4", "f4", "f4"]
    corner = [getattr(frame, name)[0, 0].tolist() for name in OUTPUTS]
    assert corner == [[16, 32, 48, 255], 0, -1, -1, [0] * 3, [0] * 3, [0] * 3]
    assert (frame.object[40, 60], frame.triangle[40, 60], frame.triangle[80, 100]) == (14, 1, 0)
    assert frame.depth[40, 60] == pytest.approx(4)
    assert np.isnan(draw(scene, empty_depth=np.nan).depth[0, 0])
    with pytest.raises(AttributeError, match="add 'color' to render's outputs"):
        _ = rl.render(scene, FRONT, outputs="depth").color


def test_an_empty_scene_is_all_background():
    assert (rl.render(rl.Scene(), size=(3, 2), background=(1, 2, 3)).color == (1, 2, 3, 255)).all()


def test_edits_show_in_the_next_frame(scene, knot):
    first, second = scene
    draw(scene)
    first.pose, second.visible = pose(y=0.3, scale=(-1, 1, 1)), False
    alone = rl.Scene()
    alone.add(knot, first.pose, id=14)
    assert_same(draw(scene), draw(alone))
    scene.remove(first)
    second.visible = True
    assert scene.add(knot).id == 2
    assert set(draw(scene).object.flat) == {-1, 2, 3}
    assert set(draw(scene, hide=["cu*"]).object.flat) == {-1, 2}


@pytest.mark.parametrize("backend", ["reference", "compute", "hardware"])
def test_every_back_end_follows_a_changing_scene(scene, backend):
    for x in (-0.6, 0.2):
        scene.objects[0].pose = pose(x=x)
        found, expected = draw(scene, ORBIT[:2], backend=backend), draw(scene, ORBIT[:2])
        assert (found.object != expected.object).mean() < 0.001
        assert (abs(found.color.astype(int) - expected.color) > 2).mean() < 0.001


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ({"background": (1.0, 0.5, 0.0)}, {"background": "#ff8000"}),
        ({"edges": True}, {"edges": "#000000"}),
        ({"rotate": np.array([10, 20.5, 0], np.float32)}, {"rotate": "10,20.5,0"}),
        ({"ambient": 0.5, "edges": False, "aa": None}, {"ambient": "0.5"}),
        (
            {"shading": "wireframe", "hidden_lines": True},
            {"shading": "wireframe", "hidden_lines": "true"},
        ),
        (
            {"light": ["direction=1,0,0:intensity=0", "direction=0,1,0"]},
            {"light": "direction=0,1,0"},
        ),
    ],
)
def test_keywords_take_pythons_values_or_the_flags_text(scene, values, texts):
    assert_same(draw(scene, **values), draw(scene, **texts))
    assert (draw(scene, **values).color != draw(scene).color).any()


def test_stereo_is_two_views_side_by_side(knot):
    pair = rl.render(knot, FRONT, stereo="side-by-side", eye_distance=0.4).color
    left = rl.Camera.look_at((0, 0, 4), size=(80, 120), eye_offset=-0.2)
    np.testing.assert_array_equal(pair[:, :80], rl.render(knot, left).color)


@pytest.mark.parametrize("threads", [1, 3, 8])
def test_a_list_of_cameras_gives_each_ones_frame(scene, threads):
    frames = rl.render(scene, iter(ORBIT), outputs=OUTPUTS, threads=threads, aa="msaa4")
    assert frames.color.shape == (5, 120, 160, 4)
    for frame, camera in zip(frames, ORBIT, strict=True):
        assert_same(frame, draw(scene, camera, aa="msaa4"))


def test_frames_are_left_alone_unless_given_as_out(scene):
    first = draw(scene)
    kept, later = copy.deepcopy(first), draw(scene, ORBIT[2])
    assert_same(first, kept)
    depth = first.depth
    assert rl.render(scene, ORBIT[2], out=first) is first
    assert first.depth is depth
    assert_same(first, later)


def test_a_photograph_is_mixed_in_linear_light(tmp_path):
    photograph = np.random.default_rng(0).integers(256, size=(120, 160, 3), dtype=np.uint8)
    photograph[60, 80] = (0, 255, 0)
    Image.fromarray(photograph).save(file := tmp_path / "photograph.png")
    glass = rl.Mesh(SQUARE, SQUARE_FACES, material=rl.Material((1, 0, 0), opacity=0.5))
    for background in (photograph, photograph / 255, file):
        frame = draw(glass, background=background, shading="unlit")
        is_empty = frame.object < 0
        np.testing.assert_array_equal(frame.color[is_empty, :3], photograph[is_empty])
        np.testing.assert_allclose(frame.color[60, 80], (188, 188, 0, 255), atol=1)
    assert rl.render(glass, background=photograph).size == SIZE


def test_each_camera_may_have_its_own_photograph(scene):
    photographs = np.arange(5, dtype=np.uint8)[:, None, None, None] * np.full((120, 160, 3), 50)
    for frame, camera, photograph in zip(
        draw(scene, ORBIT, background=photographs, aa="msaa4"), ORBIT, photographs, strict=True
    ):
        plain = draw(scene, camera, background=photograph[0, 0], aa="msaa4")
        np.testing.assert_allclose(frame.color, plain.color, atol=2)


def test_a_frame_saves_and_shows_itself(tmp_path):
    frame = rl.render(ROOT / "models/vase.obj", size=SIZE, background="transparent")
    frame.save(tmp_path / "vase.png")
    for file in (tmp_path / "vase.png", io.BytesIO(frame._repr_png_())):
        np.testing.assert_array_equal(Image.open(file), frame.color)
    strip = rl.render("builtin:cube", ORBIT)._repr_png_()
    assert Image.open(io.BytesIO(strip)).size == (800, 120)


@pytest.mark.parametrize("name", ["vase", "glass", "shell", "parts"])
def test_a_pickled_model_draws_the_same_bytes(name, two_parts):
    model = rl.load(two_parts if name == "parts" else ROOT / f"models/{name}.obj", scale=3)
    for original in (model, model.objects[-1]):
        again = pickle.loads(pickle.dumps(original))
        assert again.name == original.name
        assert_same(*(draw(one, None, size=SIZE, edges=True) for one in (again, original)))


def test_a_pickled_scene_still_shares_its_meshes(scene, knot):
    paint = rl.Material(texture=np.eye(4), shininess=9)
    mesh = rl.Mesh(knot.vertices, knot.faces, uvs=knot.vertices[:, :2], material=paint, crease=5)
    scene.add(mesh, pose(y=-0.7))
    size = len(pickle.dumps(scene))
    scene.add(mesh, pose(y=0.7))
    assert len(pickle.dumps(scene)) < size + 1000
    for camera in (FRONT, rl.Camera.opengl(K, SIZE, pose(z=-4, turn=0.3), pixel_center=0.5, far=4)):
        frame = draw(scene, camera)
        again, camera, pickled_frame = pickle.loads(pickle.dumps((scene, camera, frame)))
        assert_same(draw(again, camera), frame)
        assert_same(pickled_frame, frame)
        assert again.objects[2].mesh is again.objects[3].mesh


def test_a_look_is_a_keyword_that_others_override(scene):
    def picture(**options):
        return rl.render(scene, size=(64, 48), background="transparent", **options).color

    studio, bare = picture(look="studio"), picture(look="studio", floor=False)
    is_shadow = (studio[..., :3] == 0).all(axis=-1) & (studio[..., 3] > 0)
    assert is_shadow.sum() > 50
    assert not (bare[is_shadow, 3] > 0).all()
    assert (picture(look="plain") == picture()).all()
    for effect in ("shadows", "occlusion"):
        change = picture(**{effect: True}).astype(int) - picture()
        assert change.max() <= 1
        assert change.min() < -5
