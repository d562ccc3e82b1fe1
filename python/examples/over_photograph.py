"""Stands a model on a photographed chessboard, with the camera that OpenCV finds.

The board has 9 x 6 inner corners. With no photograph, one is made up. Needs opencv-python.
"""

import argparse

import cv2
import numpy as np
from numpy.typing import NDArray

import rasterlab as rl

COLUMNS, ROWS = 9, 6
# In squares. OpenCV's z points into the board.
CORNERS = np.array([(x, y, 0) for y in range(ROWS) for x in range(COLUMNS)], np.float32)


def camera_matrix(focal: float, width: int, height: int) -> NDArray:
    return np.array([[focal, 0, (width - 1) / 2], [0, focal, (height - 1) / 2], [0, 0, 1]])


def made_up_photograph(focal: float) -> NDArray:
    side = 64
    squares = np.indices((ROWS + 1, COLUMNS + 1)).sum(axis=0) % 2 * 215 + 25
    board = np.pad(squares.repeat(side, 0).repeat(side, 1), side, constant_values=240)
    turn = cv2.Rodrigues(np.array([-0.9, 0.25, 0.2]))[0]
    to_camera = np.column_stack([turn[:, :2] / side, turn @ [-6, -4.5, 0] + [0, 0.5, 19]])
    warp = camera_matrix(focal, 800, 600) @ to_camera
    grey = cv2.warpPerspective(board.astype(np.uint8), warp, (800, 600), borderValue=130)
    return cv2.cvtColor(cv2.GaussianBlur(grey, (3, 3), 0), cv2.COLOR_GRAY2RGB)


def find_camera(photograph: NDArray, focal: float) -> rl.Camera:
    """If your lens distorts, use `cv2.undistort` first, and the matrix that goes with it."""
    is_found, corners = cv2.findChessboardCornersSB(photograph, (COLUMNS, ROWS))
    if not is_found:
        raise SystemExit(f"the photograph shows no chessboard of {COLUMNS} x {ROWS} inner corners")
    height, width = photograph.shape[:2]
    K = camera_matrix(focal, width, height)
    _, rvec, tvec = cv2.solvePnP(CORNERS, corners, K, None)
    world_to_camera = np.column_stack([cv2.Rodrigues(rvec)[0], tvec])
    return rl.Camera.opencv(K, (width, height), world_to_camera)


def standing_on_the_board(model: rl.Model, camera: rl.Camera) -> NDArray:
    """A pose that puts the model in the board's middle, with its +y on the camera's side."""
    eye = np.linalg.inv(camera.to_opencv()[1])[:3, 3]
    up = np.sign(eye[2])
    low, high = model.bounds
    foot = np.array([(low[0] + high[0]) / 2, low[1], (low[2] + high[2]) / 2])
    turn = np.array([[1, 0, 0], [0, 0, -up], [0, up, 0]]) * 5 / (high - low).max()
    return np.column_stack([turn, CORNERS.mean(axis=0) - turn @ foot])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photograph", nargs="?")
    parser.add_argument("--focal", type=float, default=900, help="in pixels")
    parser.add_argument("--model", default="builtin:vase")
    parser.add_argument("-o", "--output", default="over-photograph.png")
    flags = parser.parse_args()

    if flags.photograph is None:
        photograph = made_up_photograph(flags.focal)
    elif (bgr := cv2.imread(flags.photograph)) is None:
        raise SystemExit(f"{flags.photograph} cannot be read as a picture")
    else:
        photograph = bgr[..., ::-1].copy()

    camera = find_camera(photograph, flags.focal)
    model, scene = rl.load(flags.model), rl.Scene()
    scene.add(model, pose=standing_on_the_board(model, camera))
    rl.render(scene, camera, background=photograph, aa="msaa4").save(flags.output)


if __name__ == "__main__":
    main()
