"""Times rasterlab beside a plain moderngl program and pyrender, both on Mesa's llvmpipe.

A frame runs from new poses or vertices to NumPy arrays. The three take turns, and each figure is
the least of several rounds' medians. Their depths are compared first, so that all draw the same.
"""

import argparse
import os
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import rasterlab as rl

os.environ.update(PYOPENGL_PLATFORM="egl", EGL_PLATFORM="surfaceless", LIBGL_ALWAYS_SOFTWARE="1")

FOV, NEAR, FAR, ROUNDS = 40, 1.0, 60.0, 3
Arrays = dict[str, NDArray]
Draw = Callable[[int], Arrays]


@dataclass
class Work:
    """The camera is at the origin, and looks along -z."""

    rings: int  # The mesh has rings * rings triangles.
    size: tuple[int, int]
    outputs: tuple[str, ...]
    poses: NDArray  # Frame, object, 4, 4.
    deforms: bool = False

    def __post_init__(self) -> None:
        shapes = range(len(self.poses) if self.deforms else 1)
        self.vertices, self.normals, faces = zip(
            *(ring(self.rings, k) for k in shapes), strict=True
        )
        self.faces = faces[0]


def ring(around: int, phase: float) -> tuple[NDArray, NDArray, NDArray]:
    """A bumpy torus about two units across: vertices, normals and faces."""
    across = around // 2
    i, j = np.indices((around, across))
    u, v = 2 * np.pi * i / around, 2 * np.pi * j / across
    thickness = 0.35 + 0.06 * np.sin(5 * u + phase / 3) * np.cos(3 * v)
    radius = 0.7 + thickness * np.cos(v)
    points = np.dstack([radius * np.cos(u), radius * np.sin(u), thickness * np.sin(v)])
    normals = np.cross(*(np.roll(points, -1, k) - np.roll(points, 1, k) for k in (0, 1)))
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    steps = ((0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1))
    faces = np.dstack([(i + di) % around * across + (j + dj) % across for di, dj in steps])
    return tuple(
        a.reshape(-1, 3).astype(t) for a, t in ((points, "f4"), (normals, "f4"), (faces, "u4"))
    )


def tumbling(places: NDArray, frames: int) -> NDArray:
    turns = np.linalg.qr(np.random.default_rng(0).normal(size=(frames, len(places), 3, 3)))[0]
    poses = np.tile(np.eye(4), (frames, len(places), 1, 1))
    poses[..., :3, :3] = turns * np.sign(np.linalg.det(turns))[..., None, None]
    poses[..., :3, 3] = places
    return poses


def workloads() -> dict[str, Work]:
    five = np.array([(-1.6, 0.9, 0), (1.6, 0.9, 0), (0, 0, 0), (-1.6, -0.9, 0), (1.6, -0.9, 0)])
    grid = (np.indices((20, 10, 5)).reshape(3, -1).T - (9.5, 4.5, 2)) * 2
    labels, one = ("color", "depth", "object", "normal"), np.array([(0, 0, -3.2)])
    return {
        "poses": Work(140, (640, 480), labels, tumbling(five - (0, 0, 6), 20)),
        "instances": Work(64, (1280, 720), ("color",), tumbling(grid - (0, 0, 36), 3)),
        "deforming": Work(256, (640, 480), ("color", "depth"), tumbling(one, 20), deforms=True),
        "tiny": Work(32, (128, 128), ("color",), tumbling(one, 200)),
    }


def with_rasterlab(work: Work, outputs: tuple[str, ...]) -> Draw:
    mesh, scene = rl.Mesh(work.vertices[0], work.faces, work.normals[0]), rl.Scene()
    objects = [scene.add(mesh) for _ in work.poses[0]]
    camera = rl.Camera.look_at((0, 0, 0), (0, 0, -1), work.size, fov=FOV, near=NEAR, far=FAR)

    def draw(k: int) -> Arrays:
        for one, pose in zip(objects, work.poses[k], strict=True):
            one.pose = pose
        if work.deforms:
            mesh.update(work.vertices[k], work.normals[k])
        frame = rl.render(scene, camera, outputs=outputs, cull="back")
        return {name: getattr(frame, name) for name in outputs}

    return draw


VERTEX_SHADER = """#version 330
uniform mat4 projection;
in vec3 position, normal;
in mat4 pose;
out vec3 p, n;
flat out int id;
void main() {
    p = (pose * vec4(position, 1)).xyz;
    n = mat3(pose) * normal;
    id = gl_InstanceID;
    gl_Position = projection * vec4(p, 1);
}
"""
FRAGMENT_SHADER = """#version 330
in vec3 p, n;
flat in int id;
%s
void main() {
    vec3 facing = normalize(n), light = normalize(vec3(-0.3, 0.5, 1));
    float glint = pow(max(dot(reflect(-light, facing), normalize(-p)), 0), 32);
    float grey = 0.6 * (0.15 + max(dot(facing, light), 0)) + 0.2 * glint;
    %s
}
"""
# Each output's type and value in the shader, and its target's channels and dtype.
TARGETS = {
    "color": ("vec4", "vec4(vec3(sqrt(grey)), 1)", 4, "f1"),
    "depth": ("float", "-p.z", 1, "f4"),
    "object": ("int", "id + 1", 1, "i4"),
    "normal": ("vec4", "vec4(facing, 0)", 4, "f4"),
}


def with_moderngl(work: Work, outputs: tuple[str, ...]) -> Draw:
    """One instanced pass, into a target for each output."""
    import moderngl

    gl = moderngl.create_context(standalone=True, backend="egl")
    if "llvmpipe" not in gl.info["GL_RENDERER"]:
        raise SystemExit(f"OpenGL is {gl.info['GL_RENDERER']}, not Mesa's llvmpipe")
    targets = list(enumerate(TARGETS[name] for name in outputs))
    declared = "".join(f"layout(location = {k}) out {t[0]} out{k};" for k, t in targets)
    assigned = "".join(f"out{k} = {t[1]};" for k, t in targets)
    program = gl.program(VERTEX_SHADER, FRAGMENT_SHADER % (declared, assigned))
    # Upside down, so that the top row is read first.
    focal, (width, height) = 1 / np.tan(np.radians(FOV / 2)), work.size
    projection = np.diag([focal * height / width, -focal, (FAR + NEAR) / (NEAR - FAR), 0])
    projection[2, 3], projection[3, 2] = 2 * FAR * NEAR / (NEAR - FAR), -1
    program["projection"].write(projection.T.astype("f4", "C"))
    poses = work.poses.swapaxes(2, 3).astype("f4", "C")
    buffers = [gl.buffer(array[0]) for array in (work.vertices, work.normals, poses)]
    inputs = zip(buffers, ("3f", "3f", "16f/i"), ("position", "normal", "pose"), strict=True)
    mesh = gl.vertex_array(program, list(inputs), gl.buffer(work.faces))
    textures = [gl.texture(work.size, t[2], dtype=t[3]) for _, t in targets]
    framebuffer = gl.framebuffer(textures, gl.depth_renderbuffer(work.size))

    def draw(k: int) -> Arrays:
        with gl:
            framebuffer.use()
            framebuffer.clear()
            gl.enable_only(gl.DEPTH_TEST | gl.CULL_FACE)
            gl.front_face = "cw"
            buffers[2].write(poses[k])
            if work.deforms:
                buffers[0].write(work.vertices[k])
                buffers[1].write(work.normals[k])
            mesh.render(instances=poses.shape[1])
            arrays = {}
            for (slot, (_, _, channels, dtype)), name in zip(targets, outputs, strict=True):
                array = np.empty((height, width, channels), dtype.replace("f1", "u1"))
                framebuffer.read_into(array, components=channels, attachment=slot, dtype=dtype)
                arrays[name] = array.squeeze()
            return arrays

    return draw


def with_pyrender(work: Work, outputs: tuple[str, ...]) -> Draw:
    """A second pass gives the ids. It has no normals, so NumPy works them out from the depths."""
    np.infty = np.inf  # noqa: NPY201 (pyrender still uses the old name)
    import pyrender

    def mesh(k: int) -> pyrender.Mesh:
        arrays = {"positions": work.vertices[k], "normals": work.normals[k], "indices": work.faces}
        return pyrender.Mesh([pyrender.Primitive(**arrays, material=paint)])

    paint = pyrender.MetallicRoughnessMaterial(baseColorFactor=[0.6, 0.6, 0.6, 1], metallicFactor=0)
    scene, shared = pyrender.Scene(ambient_light=[0.15] * 3), mesh(0)
    scene.add(pyrender.PerspectiveCamera(np.radians(FOV), NEAR, FAR))
    scene.add(pyrender.DirectionalLight(intensity=3))
    nodes = [scene.add(shared) for _ in work.poses[0]]
    renderer = pyrender.OffscreenRenderer(*work.size)
    width, height = work.size
    focal = height / 2 / np.tan(np.radians(FOV / 2))
    x, y = np.meshgrid(np.arange(width) - width / 2 + 0.5, height / 2 - 0.5 - np.arange(height))
    rays = np.dstack([x / focal, y / focal, -np.ones_like(x)]).astype("f4")

    def draw(k: int) -> Arrays:
        if work.deforms:
            scene.remove_node(nodes[0])
            nodes[0] = scene.add(mesh(k))
        for node, pose in zip(nodes, work.poses[k], strict=True):
            scene.set_pose(node, pose)
        arrays = dict(zip(("color", "depth"), renderer.render(scene), strict=True))
        if "object" in outputs:
            ids = {node: (index + 1, 0, 0) for index, node in enumerate(nodes)}
            arrays["object"] = renderer.render(scene, pyrender.RenderFlags.SEG, ids)[0][..., 0]
        if "normal" in outputs:
            normals = np.cross(*np.gradient(rays * arrays["depth"][..., None], axis=(0, 1)))
            arrays["normal"] = normals / (np.linalg.norm(normals, axis=2, keepdims=True) + 1e-20)
        return arrays

    return draw


def median_milliseconds(draw: Callable[[int], object], frames: int) -> float:
    times = []
    for k in range(frames):
        start = time.perf_counter()
        draw(k)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def main() -> None:
    works = workloads()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=works, action="append")
    makers = (with_rasterlab, with_moderngl, with_pyrender)
    print("| Work | Triangles | rasterlab | moderngl | pyrender |\n|---|--:|--:|--:|--:|")
    for name in parser.parse_args().only or works:
        work = works[name]
        ours, *others = (make(work, ("color", "depth"))(0)["depth"] for make in makers)
        # pyrender always multisamples, so its depths are not at the pixels' centres.
        if any(np.isclose(depth, ours, rtol=0.01)[ours > 0].mean() < 0.8 for depth in others):
            raise SystemExit(f"{name}: the three do not draw the same picture")
        draws = [make(work, work.outputs) for make in makers]
        rounds = [[median_milliseconds(d, len(work.poses)) for d in draws] for _ in range(ROUNDS)]
        own, *peers = np.min(rounds, axis=0)
        cells = [f"{own:.3g} ms", *(f"{peer:.4g} ms, {peer / own:.1f}x" for peer in peers)]
        print(
            f"| {name} | {len(work.faces) * work.poses.shape[1]:,} | {' | '.join(cells)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
