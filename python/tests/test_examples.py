import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tarfile

import numpy as np
import pytest
import trimesh
from conftest import ROOT
from distributed import Client, LocalCluster
from PIL import Image

SCENES = 10
BOP = ("--scenes", str(SCENES), "--pictures", "2")


def command(name, *arguments):
    return [sys.executable, ROOT / f"python/examples/{name}.py", *arguments]


def run(folder, *words):
    options = {"stdout": subprocess.PIPE, "text": True, "check": True, "timeout": 300}
    return subprocess.run(command(*words), cwd=folder, **options).stdout


def picture(path):
    return np.asarray(Image.open(path))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_first_picture(tmp_path):
    covered = int(re.search(r"covers (\d+)", run(tmp_path, "first_picture"))[1])
    pixels = picture(tmp_path / "knot.png")
    assert (pixels != pixels[0, 0]).any(axis=2).sum() == pytest.approx(covered, rel=0.05)
    assert covered > 20_000


def test_over_photograph(tmp_path):
    run(tmp_path, "over_photograph")
    pixels = picture(tmp_path / "over-photograph.png")
    # The photograph is grey. The vase stands where it shows the board's middle, and rises from it.
    rows, columns = np.nonzero(np.ptp(pixels, axis=2) > 10)
    middle = (399.5, 299.5 + 900 * 0.5 / 19)
    assert len(rows) > 5000
    assert np.hypot(columns - middle[0], rows - middle[1]).min() < 10
    assert rows.min() < middle[1] - 120
    assert rows.max() < middle[1] + 50
    assert (pixels[0, 0] == 130).all()


def test_forked_workers(tmp_path):
    for workers in "02":
        run(tmp_path, "forked_workers", "--samples", "24", "--workers", workers, "-o", workers)
    alone, forked = np.load(tmp_path / "0.npz"), np.load(tmp_path / "2.npz")
    for name in ("image", "mask", "label"):
        np.testing.assert_array_equal(forked[name], alone[name])
    assert set(forked["label"]) == {0, 1}
    assert (forked["mask"].mean(axis=(1, 2)) > 0.05).all()


@pytest.fixture(scope="module")
def from_one_process(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bop")
    run(folder, "bop_dataset", ".", *BOP, "--workers", "0")
    return folder


def test_bop_poses_put_the_models_in_their_boxes_at_their_depths(from_one_process):
    scene = from_one_process / "train_synt/000003"
    camera, truths, infos = (
        json.loads((scene / f"scene_{name}.json").read_text())["1"]
        for name in ("camera", "gt", "gt_info")
    )
    depth = picture(scene / "depth/000001.png") * camera["depth_scale"]
    assert len(truths) == 5
    for index, (truth, info) in enumerate(zip(truths, infos, strict=True)):
        model = trimesh.load(from_one_process / f"models/obj_{truth['obj_id']:06}.ply")
        assert model.is_volume
        points = model.vertices @ np.reshape(truth["cam_R_m2c"], (3, 3)).T + truth["cam_t_m2c"]
        pixels = (points @ np.reshape(camera["cam_K"], (3, 3)).T)[:, :2] / points[:, 2:]
        left, top, width, height = info["bbox_obj"]
        np.testing.assert_allclose(pixels.min(axis=0), (left - 0.5, top - 0.5), atol=1)
        np.testing.assert_allclose(np.ptp(pixels, axis=0), (width, height), atol=1.5)
        seen = picture(scene / f"mask_visib/000001_{index:06}.png") == 255
        assert seen.sum() == info["px_count_visib"]
        assert (abs(depth[seen] - points[:, 2].mean()) < 80).all()
    assert (depth > 0).sum() == sum(info["px_count_visib"] for info in infos)


def test_bop_on_two_workers_of_which_one_is_killed(from_one_process, tmp_path):
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **local) as cluster, Client(cluster) as client:
        pids = client.run(os.getpid)
        words = command("bop_dataset", tmp_path, *BOP, "--scheduler", cluster.scheduler_address)
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as example:
            assert any(line.startswith("wrote") for line in example.stdout)
            victim = max(pids, key=lambda address: len(client.processing()[address]))
            os.kill(pids[victim], signal.SIGSTOP)
            unfinished = client.processing()[victim]
            os.kill(pids[victim], signal.SIGKILL)
            example.communicate(timeout=300)
    assert unfinished
    assert example.returncode == 0
    assert contents(tmp_path) == contents(from_one_process)


def test_bop_run_again_on_a_local_cluster_does_only_what_is_missing(from_one_process, tmp_path):
    shutil.copytree(from_one_process, tmp_path, dirs_exist_ok=True)
    shutil.rmtree(tmp_path / "train_synt/000002")
    # As if a run had ended while it wrote this one.
    (tmp_path / "train_synt/000007").rename(tmp_path / "train_synt/.000007.partial")
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*/0*/**/*.*")}
    report = run(tmp_path, "bop_dataset", ".", *BOP, "--workers", "2")
    assert sorted(re.findall(r"wrote .*(\d{6})", report)) == ["000002", "000007"]
    assert len(kept) > 100
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    assert contents(tmp_path) == contents(from_one_process)
    with pytest.raises(subprocess.CalledProcessError):
        run(tmp_path, "bop_dataset", ".", *BOP, "--seed", "1")


@pytest.mark.parametrize(("page", "ids"), [("README.md", {0}), ("docs/python.md", {1, 14})])
def test_the_manuals_code_runs(tmp_path, monkeypatch, page, ids):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "models", "models")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert set(names["frame"].object.flat) == {-1} | ids


def test_the_source_distribution_has_all_that_a_build_reads(tmp_path):
    subprocess.run([sys.executable, "-m", "maturin", "sdist", "-o", tmp_path], cwd=ROOT, check=True)
    with tarfile.open(next(tmp_path.iterdir())) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    folders = ("src", "shaders", "python/src", "python/rasterlab")
    sources = (path for folder in folders for path in (ROOT / folder).rglob("*.*"))
    needed = {path.relative_to(ROOT).as_posix() for path in sources if path.suffix != ".pyc"}
    assert not (needed | {"Cargo.lock", "pyproject.toml", "docs/python.md"}) - packed
