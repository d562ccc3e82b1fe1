import gzip

import numpy as np
import pytest
import trimesh
from conftest import ROOT, SIZE, SQUARE, SQUARE_FACES, assert_same, draw, pose
from PIL import Image

import rasterlab as rl

UVS = (SQUARE[:, :2] + 1) / 2
# Red and green above blue and white.
TEXTURE = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255] * 3]], np.uint8)
TEXTURE = TEXTURE.repeat(8, 0).repeat(8, 1)


def quarters(mesh):
    return rl.render(mesh, eye=(0, 0, 4), size=SIZE, shading="unlit").color[40::40, 60:101:40, :3]


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda a: a.astype(np.float16),
        lambda a: a.astype(np.int8),
        lambda a: a.astype(object),
        lambda a: a.astype(a.dtype.newbyteorder()),
        lambda a: a.repeat(2, 1)[:, ::2],
        lambda a: np.frombuffer(b"x" + a.tobytes(), a.dtype, offset=1).reshape(a.shape),
    ],
)
def test_any_array_will_do(form):
    def frame(form):
        scene = rl.Scene()
        scene.add(rl.Mesh(form(SQUARE), form(SQUARE_FACES)), form(pose(x=1, z=-2)))
        return draw(scene)

    assert_same(frame(form), frame(np.asarray))


def test_a_mesh_keeps_a_copy_of_what_it_is_given():
    vertices = SQUARE / 3
    mesh = rl.Mesh(vertices, SQUARE_FACES, crease=10)
    vertices[:] = 0
    np.testing.assert_array_equal(mesh.vertices, SQUARE / 3)
    np.testing.assert_array_equal(mesh.faces, SQUARE_FACES)
    with pytest.raises(ValueError, match="read-only"):
        mesh.vertices[0] = 1


@pytest.mark.parametrize("colors", [(255, 128, 0), [[1, 128 / 255, 0, 0.5]] * 4])
def test_colors_are_srgb(colors):
    assert (quarters(rl.Mesh(SQUARE, SQUARE_FACES, colors=colors)) == (255, 128, 0)).all()


def test_a_texture_has_its_top_row_first_in_every_form(tmp_path):
    image = Image.fromarray(TEXTURE)
    image.save(file := tmp_path / "texture.png")
    for texture in (TEXTURE, TEXTURE / 255, TEXTURE * np.uint16(257), image.quantize(), file):
        mesh = rl.Mesh(SQUARE, SQUARE_FACES, uvs=UVS, material=rl.Material(texture=texture))
        np.testing.assert_array_equal(quarters(mesh), TEXTURE[::8, ::8])


def test_a_materials_colours_are_linear():
    glass = rl.Material(diffuse=(1, 0.5, 0), opacity=0.25)
    mesh = rl.Mesh(SQUARE, SQUARE_FACES, material=glass)
    color = draw(mesh, shading="unlit", background="transparent").color[60, 80]
    np.testing.assert_allclose(color, (255, 188, 0, 64), atol=1)


def test_creases_are_sharp_and_stay_so():
    box = trimesh.creation.box().apply_transform(pose(turn=0.7))

    def shades(mesh):
        frame = draw(mesh)
        return len(np.unique(frame.normal[frame.object >= 0].round(2), axis=0))

    assert shades(rl.Mesh(box.vertices, box.faces)) > 100
    creased = rl.Mesh(box.vertices, box.faces, crease=40)
    assert shades(creased) == 2
    creased.update(box.vertices * 1.5)
    assert shades(creased) == 2
    assert_same(draw(creased), draw(rl.Mesh(box.vertices * 1.5, box.faces, crease=40)))


def test_an_update_shows_in_every_scene_as_a_new_mesh_would(knot):
    mesh, scene = rl.Mesh(knot.vertices[:, ::-1] + 9, knot.faces), rl.Scene()
    scene.add(mesh)
    assert (draw(scene).object == -1).all()
    mesh.update(vertices=knot.vertices)
    assert_same(draw(scene), draw(knot))
    mesh.update(normals=knot.vertices)
    assert_same(draw(scene), draw(rl.Mesh(knot.vertices, knot.faces, normals=knot.vertices)))


def test_with_no_faces_the_vertices_are_points():
    frame = draw(rl.Mesh(SQUARE, None), point_size=4)
    assert np.bincount(frame.triangle[frame.object == 0]).tolist() == [16] * 4


def test_a_trimesh_brings_its_colours():
    def square(**looks):
        return trimesh.Trimesh(SQUARE, SQUARE_FACES, process=False, **looks)

    assert (quarters(square(vertex_colors=[[9, 99, 199]] * 4)) == (9, 99, 199)).all()
    by_face = quarters(square(face_colors=[[255, 0, 0], [0, 0, 255]]))
    assert [by_face[1, 1].tolist(), by_face[0, 0].tolist()] == [[255, 0, 0], [0, 0, 255]]
    textured = square(visual=trimesh.visual.TextureVisuals(UVS, image=Image.fromarray(TEXTURE)))
    np.testing.assert_array_equal(quarters(textured), TEXTURE[::8, ::8])
    assert_same(draw(trimesh.Scene([square()])), draw(square()))
    assert (draw(trimesh.PointCloud(SQUARE)).object == 0).sum() == 36


def test_a_models_faces_are_those_that_the_outputs_cite():
    model = rl.load(ROOT / "models/glass.obj", scale=0.001)
    frame = draw(model, None, size=SIZE)
    is_drawn = frame.object >= 0
    corners = model.vertices[model.faces[frame.triangle[is_drawn]]]
    points = np.einsum("nc,ncx->nx", frame.barycentric[is_drawn], corners)
    np.testing.assert_allclose(points, frame.position[is_drawn], atol=1e-5)
    np.testing.assert_allclose(model.bounds * 1000, rl.load(ROOT / "models/glass.obj").bounds)


def test_a_models_objects_can_be_added_singly(two_parts):
    model, singly, whole = rl.load(two_parts, scale=0.5), rl.Scene(), rl.Scene()
    assert [part.name for part in model.objects] == ["left", "right"]
    for part in model.objects:
        singly.add(part)
    whole.add(model, id=7)

    def pairs(scene):
        frame = draw(scene)
        return set(zip(frame.object.flat, frame.triangle.flat, strict=True)) - {(-1, -1)}

    assert pairs(model) == {(0, 0), (1, 1), (0, 2)}
    assert pairs(whole) == {(7, 0), (7, 1), (7, 2)}
    assert pairs(singly) == {(0, 0), (1, 0), (0, 1)}
    np.testing.assert_array_equal(draw(singly).color, draw(model).color)


@pytest.mark.parametrize(("extension", "up"), [("stl", "+z"), ("ply", "+y")])
def test_a_file_is_shown_with_its_formats_up(tmp_path, extension, up):
    cone = trimesh.creation.cone(1, 2)
    cone.export(path := tmp_path / f"cone.{extension}")
    expected = draw(cone, None, size=SIZE, up=up).depth
    for camera, options in ((None, {"size": SIZE}), (rl.Camera.fit(path, SIZE), {})):
        np.testing.assert_allclose(draw(path, camera, **options).depth, expected, atol=1e-4)


def test_faults_in_a_file_are_warnings_or_errors(tmp_path):
    path = tmp_path / "bare.obj.gz"
    path.write_bytes(gzip.compress(b"mtllib no.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"))
    with pytest.warns(rl.RasterlabWarning, match=r"no\.mtl") as caught:
        assert len(rl.load(path).faces) == 1
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"no\.mtl"):
        rl.load(path, strict=True)
