"""Threads, forks, signals and memory."""

import multiprocessing
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import FRONT, ROOT, SIZE, assert_same, draw

import rasterlab as rl

# Python warns of forking beside threads, which is the point here.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def in_a_fork(work):
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join(120)
    exit_code = child.exitcode
    child.kill()
    assert exit_code == 0


def output_of(program):
    command = [sys.executable, "-c", "import rasterlab as rl\n" + textwrap.dedent(program)]
    return subprocess.run(
        command, stdout=subprocess.PIPE, text=True, check=True, timeout=120
    ).stdout


def test_threads_draw_one_scene_at_once(scene):
    cameras = [FRONT.turned(20 * step) for step in range(16)]
    with ThreadPoolExecutor(4) as pool:
        frames = list(pool.map(lambda camera: draw(scene, camera), cameras))
    for frame, camera in zip(frames, cameras, strict=True):
        assert_same(frame, draw(scene, camera))


def test_python_runs_during_a_draw():
    # With so long an interval, another thread runs only if the GIL is given up.
    program = """
        import sys, threading
        model, camera = rl.load("builtin:knot"), rl.Camera.look_at((0, 0, 9), size=(999, 999))
        frame = rl.render(model, camera, outputs="depth")
        sys.setswitchinterval(1000)
        finished = []
        def work():
            finished.append(rl.render(model, camera, out=frame, backend="reference"))
        threading.Thread(target=work).start()
        print(len(finished))
    """
    assert output_of(program) == "0\n"


def test_python_runs_during_a_load(tmp_path):
    program = f"""
        import os, threading
        os.mkfifo(path := {str(tmp_path / "pipe.obj")!r})
        def feed():
            with open(path, "w") as pipe:
                pipe.write("v 0 0 0\\nv 1 0 0\\nv 0 1 0\\nf 1 2 3\\n")
        threading.Timer(0.1, feed).start()
        print(len(rl.load(path).faces))
    """
    assert output_of(program) == "1\n"


def test_ctrl_c_stops_a_long_batch():
    program = """
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        cameras = [rl.Camera.look_at((0, 0, 9), size=(8, 8))] * 100_000
        frames = rl.render(rl.Scene(), cameras, background="#000000")
        def interrupt():
            while not frames.color[0, ..., :3].any():
                pass
            os.kill(os.getpid(), signal.SIGINT)
        threading.Thread(target=interrupt).start()
        try:
            rl.render("builtin:knot", cameras, out=frames, backend="reference")
        except KeyboardInterrupt:
            print("the last frame was drawn:", frames.color[-1, ..., :3].any())
    """
    assert output_of(program) == "the last frame was drawn: False\n"


def test_a_fork_loads_and_draws_as_its_parent_did(scene):
    def frames():
        vase = draw(ROOT / "models/vase.obj", None, size=SIZE, threads=3)
        return vase, draw(scene, threads=3), draw(scene, [FRONT] * 4, threads=3)

    def child():
        for pair in zip(frames(), expected, strict=True):
            assert_same(*pair)

    expected = frames()
    in_a_fork(child)
    child()


def test_a_fork_draws_whatever_the_parents_threads_were_doing(knot):
    def churn():
        while not done.is_set():
            mesh.update(knot.vertices)
            draw(mesh, None, size=SIZE, threads=2)

    mesh, done = rl.Mesh(knot.vertices, knot.faces), threading.Event()
    expected = draw(mesh, None, size=SIZE)
    threading.Thread(target=churn).start()
    try:
        for _ in range(10):
            in_a_fork(lambda: assert_same(draw(mesh, None, size=SIZE, threads=2), expected))
    finally:
        done.set()


def test_a_fork_refuses_its_parents_gpu_and_still_draws_on_the_cpu(knot):
    def child():
        with pytest.raises(RuntimeError, match="spawn"):
            draw(knot, backend="hardware")
        assert_same(draw(knot), expected)

    expected = draw(knot)
    draw(knot, backend="hardware")
    in_a_fork(child)


@on_linux
def test_drawing_on_the_cpu_opens_no_driver_and_imports_only_numpy():
    program = """
        import sys
        rl.render("builtin:cube", size=(8, 8))
        print(open("/proc/self/maps").read(), *sys.modules)
    """
    loaded = output_of(program)
    assert "rasterlab._native" in loaded
    assert not [name for name in ("vulkan", "libEGL", "libX11") if name in loaded]
    assert not {"trimesh", "PIL"} & set(loaded.split())


@on_linux
def test_meshes_are_shared_and_freed():
    program = """
        import numpy as np
        model, scene, megabytes = rl.load("builtin:knot"), rl.Scene(), []
        def draw_and_measure():
            rl.render(scene, size=(64, 64), threads=2)
            status = open("/proc/self/status").read()
            megabytes.append(int(status.split("VmRSS:")[1].split()[0]) / 1e3)
        for _ in range(100):
            added = scene.add(rl.Mesh(model.vertices, model.faces))
            draw_and_measure()
            scene.remove(added)
        for x in range(300):
            scene.add(model, np.c_[np.eye(3), [9 * x, 0, 0]])
        draw_and_measure()
        print(*np.diff([megabytes[k] for k in (20, 99, 100)]))
    """
    # The mesh takes about a megabyte.
    assert np.max(np.array(output_of(program).split(), float)) < 25


@on_linux
def test_running_out_of_memory_is_an_exception():
    program = """
        import resource
        model = rl.load("builtin:knot")
        frame = rl.render(rl.Scene(), size=(8000, 8000))
        used = int(open("/proc/self/status").read().split("VmSize:")[1].split()[0]) * 1024
        resource.setrlimit(resource.RLIMIT_AS, (used + 50_000_000, resource.RLIM_INFINITY))
        try:
            rl.render(model, size=(8000, 8000), out=frame, stereo="anaglyph")
        except MemoryError:
            print("refused", rl.render(model, size=(8, 8)).size)
    """
    assert output_of(program) == "refused (8, 8)\n"
