"""Writes a pose data set in the BOP layout, from generated models, on a Dask cluster.

A scene is one task, and depends only on the seed and its number, so the files are the same however
the work is shared, and a lost task can be run again. Workers send their files back, so they need
no shared folder; they need rasterlab and Pillow. A scene's folder appears whole or not at all, and
a second run makes only those that are missing.
"""

import argparse
import io
import json
import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import rasterlab as rl

# Lengths are in millimetres, as BOP has them.
WIDTH, HEIGHT, FOCAL = 640, 480, 570.0
K = np.array([[FOCAL, 0, (WIDTH - 1) / 2], [0, FOCAL, (HEIGHT - 1) / 2], [0, 0, 1]])
DEPTH_SCALE = 0.1
MODELS, OBJECTS_IN_A_PICTURE = 4, 5

Files = dict[str, bytes]


def generate_model(number: int) -> tuple[NDArray, NDArray, NDArray]:
    """A lumpy ring with no symmetry: its vertices, faces and colours."""
    random = np.random.default_rng(number)
    around, across = 48, 20
    i, j = np.indices((around, across)).reshape(2, -1)
    u, v = 2 * np.pi * i / around, 2 * np.pi * j / across
    thickness = 17 + 6 * np.sin((number + 1) * u) + 4 * np.sin(u + random.uniform(0, 6))
    radius = random.uniform(30, 45) + thickness * np.cos(v)
    vertices = np.c_[radius * np.cos(u), radius * np.sin(u), thickness * np.sin(v)]
    # BOP puts the middle of a model's box at its origin.
    vertices -= (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    steps = ((0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1))
    corners = [(i + di) % around * across + (j + dj) % across for di, dj in steps]
    colors = 150 + 100 * np.sin(u[:, None] + random.uniform(0, 6, 3))
    return vertices.astype(np.float32), np.stack(corners, 1).reshape(-1, 3), colors.astype(np.uint8)


def ply(vertices: NDArray, faces: NDArray, colors: NDArray) -> bytes:
    lines = ["ply", "format ascii 1.0", f"element vertex {len(vertices)}"]
    lines += [f"property float {axis}" for axis in "xyz"]
    lines += [f"property uchar {channel}" for channel in ("red", "green", "blue")]
    lines += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header"]
    lines += [" ".join(map(str, [*p, *c])) for p, c in zip(vertices, colors, strict=True)]
    lines += [f"3 {a} {b} {c}" for a, b, c in faces]
    return "\n".join([*lines, ""]).encode()


def model_files() -> Files:
    files, info = {}, {}
    for number in range(1, MODELS + 1):
        vertices, faces, colors = generate_model(number)
        files[f"obj_{number:06}.ply"] = ply(vertices, faces, colors)
        low, size = vertices.min(axis=0).tolist(), np.ptp(vertices, axis=0).tolist()
        info[number] = {
            "diameter": float(np.linalg.norm(vertices[:, None] - vertices, axis=2).max()),
            **{f"min_{axis}": value for axis, value in zip("xyz", low, strict=True)},
            **{f"size_{axis}": value for axis, value in zip("xyz", size, strict=True)},
        }
    return {**files, "models_info.json": to_json(info)}


def random_pose(random: np.random.Generator) -> NDArray:
    """Any rotation, at a place where all of a model is in the picture."""
    q, r = np.linalg.qr(random.normal(size=(3, 3)))
    turn = q * np.sign(np.diag(r))
    place = np.array([random.uniform(-0.3, 0.3), random.uniform(-0.2, 0.2), 1])
    return np.c_[turn * np.sign(np.linalg.det(turn)), place * random.uniform(450, 800)]


def scene_files(seed: int, number: int, pictures: int) -> Files:
    """One task: all the files of one scene."""
    random, files = np.random.default_rng([seed, number]), {}
    models = map(generate_model, range(1, MODELS + 1))
    meshes = [rl.Mesh(vertices, faces, colors=colors) for vertices, faces, colors in models]
    # The world's axes are this camera's, so an object's pose is BOP's model-to-camera.
    camera = rl.Camera.opencv(K, (WIDTH, HEIGHT))
    cameras, truths, infos = {}, {}, {}
    for picture in range(pictures):
        scene, kinds = rl.Scene(), random.integers(MODELS, size=OBJECTS_IN_A_PICTURE).tolist()
        objects = [scene.add(meshes[kind], pose=random_pose(random)) for kind in kinds]
        look = {"background": random.integers(256, size=3), "aa": "msaa4", "threads": 1}
        frame = rl.render(scene, camera, outputs=("color", "depth", "object"), **look)
        files[f"rgb/{picture:06}.png"] = png(frame.color[..., :3])
        files[f"depth/{picture:06}.png"] = png(np.rint(frame.depth / DEPTH_SCALE).astype(np.uint16))
        cameras[picture] = {"cam_K": K.ravel().tolist(), "depth_scale": DEPTH_SCALE}
        truths[picture], infos[picture] = [], []

        for one, kind in zip(objects, kinds, strict=True):
            for other in objects:
                other.visible = other is one
            whole = rl.render(scene, camera, outputs=("object",), threads=1).object == one.id
            seen = frame.object == one.id
            files[f"mask/{picture:06}_{one.id:06}.png"] = png(whole * np.uint8(255))
            files[f"mask_visib/{picture:06}_{one.id:06}.png"] = png(seen * np.uint8(255))
            turn, place = one.pose[:3, :3].ravel().tolist(), one.pose[:3, 3].tolist()
            truths[picture].append({"obj_id": kind + 1, "cam_R_m2c": turn, "cam_t_m2c": place})
            infos[picture].append(visibility(whole, seen))
    tables = {"scene_camera.json": cameras, "scene_gt.json": truths, "scene_gt_info.json": infos}
    return files | {name: to_json(table) for name, table in tables.items()}


def visibility(whole: NDArray, seen: NDArray) -> dict[str, object]:
    return {
        "bbox_obj": box(whole),
        "bbox_visib": box(seen),
        "px_count_all": int(whole.sum()),
        "px_count_valid": int(whole.sum()),
        "px_count_visib": int(seen.sum()),
        "visib_fract": float(seen.sum() / whole.sum()),
    }


def box(mask: NDArray) -> list[int]:
    """Left, top, width and height."""
    xs, ys = np.flatnonzero(mask.any(axis=0)).tolist(), np.flatnonzero(mask.any(axis=1)).tolist()
    return [xs[0], ys[0], xs[-1] - xs[0] + 1, ys[-1] - ys[0] + 1] if xs else [-1] * 4


def png(pixels: NDArray) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "png", compress_level=3)
    return file.getvalue()


def to_json(value: object) -> bytes:
    return json.dumps(value, indent=1).encode()


def write_folder(folder: Path, files: Files) -> None:
    partial = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)
    for name, content in files.items():
        (partial / name).parent.mkdir(parents=True, exist_ok=True)
        (partial / name).write_bytes(content)
    partial.rename(folder)


def write_or_compare(file: Path, content: bytes) -> None:
    """Scenes that were made with other settings must not be mixed with new ones."""
    if not file.exists():
        file.with_suffix(".partial").write_bytes(content)
        file.with_suffix(".partial").rename(file)
    elif file.read_bytes() != content:
        raise SystemExit(f"{file} is from a run with other settings; choose another folder")


def on_cluster(flags: argparse.Namespace, numbers: list[int]) -> Iterator[tuple[int, Files]]:
    from distributed import Client, LocalCluster, as_completed

    with ExitStack() as stack:
        local = {"n_workers": flags.workers, "threads_per_worker": 1, "dashboard_address": None}
        cluster = flags.scheduler or stack.enter_context(LocalCluster(**local))
        client = stack.enter_context(Client(cluster))
        # Dask gives the tasks of a worker that dies to the others.
        tasks = {client.submit(scene_files, flags.seed, n, flags.pictures): n for n in numbers}
        for task in as_completed(list(tasks)):
            yield tasks.pop(task), task.result()
            task.release()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scenes", type=int, default=8)
    parser.add_argument("--pictures", type=int, default=25, help="in each scene")
    parser.add_argument("--seed", type=int, default=0)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a running Dask cluster")
    where.add_argument("--workers", type=int, help="of a local one; 0 for just this process")
    flags = parser.parse_args()

    flags.folder.mkdir(parents=True, exist_ok=True)
    settings = {"seed": flags.seed, "pictures": flags.pictures}
    lens = {"fx": FOCAL, "fy": FOCAL, "cx": K[0, 2], "cy": K[1, 2], "depth_scale": DEPTH_SCALE}
    write_or_compare(flags.folder / "settings.json", to_json(settings))
    write_or_compare(
        flags.folder / "camera.json", to_json({"width": WIDTH, "height": HEIGHT} | lens)
    )
    if not (flags.folder / "models").exists():
        write_folder(flags.folder / "models", model_files())

    folders = [flags.folder / "train_synt" / f"{number:06}" for number in range(flags.scenes)]
    missing = [number for number, folder in enumerate(folders) if not folder.exists()]
    print(f"{len(missing)} of {flags.scenes} scenes to draw", flush=True)
    if flags.workers == 0 or not missing:
        scenes = ((number, scene_files(flags.seed, number, flags.pictures)) for number in missing)
    else:
        scenes = on_cluster(flags, missing)
    for number, files in scenes:
        write_folder(folders[number], files)
        print(f"wrote {folders[number]}", flush=True)


if __name__ == "__main__":
    main()
