import cv2
import numpy as np
import pytest
from conftest import FRONT, SIZE, K, assert_same, draw

import rasterlab as rl

RVEC, TVEC = np.array([2.6, 0.3, -0.4]), np.array([0.2, -0.1, 3.5])
E = np.vstack([np.c_[cv2.Rodrigues(RVEC)[0], TVEC], [0, 0, 0, 1]])
FLIP = np.diag([1.0, -1, -1, 1])


def project(points, lens=K):
    return cv2.projectPoints(points, RVEC, TVEC, lens, None)[0].reshape(-1, 2)


@pytest.mark.parametrize("backend", ["cpu", "reference", "compute", "hardware"])
@pytest.mark.parametrize("pixel_center", [0, 0.5])
def test_opencv_projects_each_drawn_point_to_its_pixel(knot, backend, pixel_center):
    camera = rl.Camera.opencv(K, SIZE, E, pixel_center=pixel_center)
    frame = draw(knot, camera, backend=backend)
    rows, columns = np.nonzero(frame.object >= 0)
    assert len(rows) > 1000
    # The point on the mesh, with no help from the camera.
    corners = knot.vertices[knot.faces[frame.triangle[rows, columns]]]
    points = np.einsum("nc,ncx->nx", frame.barycentric[rows, columns], corners)
    assert abs(project(points) - np.c_[columns, rows] - pixel_center).max() < 0.02
    np.testing.assert_allclose(frame.depth[rows, columns], points @ E[2, :3] + E[2, 3], atol=2e-3)
    np.testing.assert_allclose(frame.position[rows, columns], points, atol=2e-3)


def test_a_triangle_covers_the_pixels_within_its_projected_corners():
    corners = np.random.default_rng(1).uniform(-1.3, 1.3, (20, 3, 3))
    pixels = np.dstack(np.meshgrid(*map(np.arange, SIZE)))
    for triangle in corners:
        drawn = draw(rl.Mesh(triangle, [[0, 1, 2]]), rl.Camera.opencv(K, SIZE, E)).object >= 0
        starts = project(triangle)
        edges = np.roll(starts, -1, axis=0) - starts
        normals = edges[:, ::-1] * [1, -1] / np.linalg.norm(edges, axis=1, keepdims=True)
        distances = pixels @ normals.T - (starts * normals).sum(axis=1)
        is_inside = (distances > 0).all(axis=2) | (distances < 0).all(axis=2)
        is_clear = abs(distances).min(axis=2) > 0.01
        np.testing.assert_array_equal(drawn[is_clear], is_inside[is_clear])


def test_every_way_of_giving_a_pose_draws_alike(knot):
    expected = draw(knot, rl.Camera.opencv(K, SIZE, E))
    assert_same(draw(knot, rl.Camera.opencv([150, 140, 77.3, 62.8], SIZE, E[:3])), expected)
    frame = draw(knot, rl.Camera.opengl(K, SIZE, camera_to_world=np.linalg.inv(FLIP @ E)))
    np.testing.assert_allclose(frame.depth, expected.depth, atol=1e-5)
    np.testing.assert_allclose(frame.normal * [1, -1, -1], expected.normal, atol=1e-4)


@pytest.mark.parametrize(
    "camera",
    [
        rl.Camera.look_at((1, 2, 3), (0, 0.1, 0), SIZE, up="+z", fov=50),
        rl.Camera.opengl([[150, 9, 70], [0, 140, 60], [0, 0, 1]], SIZE, FLIP @ E, pixel_center=0.5),
    ],
)
def test_to_opencv_projects_positions_to_their_pixels(knot, camera):
    frame, (lens, to_camera) = draw(knot, camera), camera.to_opencv()
    rows, columns = np.nonzero(frame.object >= 0)
    seen = (frame.position[rows, columns] @ to_camera[:3, :3].T + to_camera[:3, 3]) @ lens.T
    assert len(rows) > 500
    assert abs(seen[:, :2] / seen[:, 2:] - np.c_[columns, rows]).max() < 0.01


def test_fit_is_the_default_view_and_then_stays_put(scene):
    camera = rl.Camera.fit(scene, SIZE, fov=30)
    np.testing.assert_allclose(
        draw(scene, camera).depth, draw(scene, None, size=SIZE, fov=30).depth, atol=1e-4
    )
    before = draw(scene, camera).object == 14
    scene.objects[1].visible = False
    assert (draw(scene, camera).object == 14)[before].all()


def test_turned_goes_counter_clockwise_from_above():
    eye = np.linalg.inv(FRONT.turned(90).to_opencv()[1])[:3, 3]
    np.testing.assert_allclose(eye, [4, 0, 0], atol=1e-12)


def test_near_and_far_cut(knot):
    depth = draw(knot, rl.Camera.look_at((0, 0, 4), size=SIZE, near=3.9, far=4.1)).depth
    assert 3.9 - 1e-3 <= depth[depth > 0].min() < depth.max() <= 4.1 + 1e-3
