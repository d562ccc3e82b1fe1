"""Times frames of the cpu back end against a plain OpenGL program on Mesa's llvmpipe.

Both use 256-bit vectors and all the cores, and draw the same Phong-lit sRGB picture, which is
checked. A frame is a clear and a draw; OpenGL's picture is not read back.
"""

import os
import platform
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from against_mesa import FAR, FOV, NEAR, ROUNDS, median_milliseconds, ring
from numpy.typing import NDArray

import rasterlab as rl

os.environ["LP_NATIVE_VECTOR_WIDTH"] = "256"

SIZE, FRAMES = (1920, 1080), 12
SIMD = {"simd": "avx2"} if platform.machine() in ("x86_64", "AMD64") else {}
SRGB8_ALPHA8, FRAMEBUFFER_SRGB = 0x8C43, 0x8DB9
TEXTURE = np.random.default_rng(0).integers(60, 256, (128, 128, 4), "u1").repeat(8, 0).repeat(8, 1)
TEXTURE[..., 3] = 255

# Draws a frame, and returns a way to get its pixels.
Draw = Callable[[int], Callable[[], NDArray]]


@dataclass
class Case:
    """A ring of `rings` squared triangles, in front of a camera at the origin."""

    rings: int
    scale: float
    place: tuple[float, float, float]
    is_textured: bool = False

    def __post_init__(self) -> None:
        self.vertices, self.normals, self.faces = ring(self.rings, 0)
        self.uvs = np.ascontiguousarray(self.vertices[:, :2] + self.vertices[:, 2:])

    def pose(self, frame: int) -> NDArray:
        cos, sin = np.cos(0.3 + frame / 100), np.sin(0.3 + frame / 100)
        pose = np.eye(4)
        pose[:3, :3] = self.scale * np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
        pose[:3, 3] = self.place
        return pose


def with_rasterlab(case: Case, aa: str) -> Draw:
    texture = TEXTURE if case.is_textured else None
    material = rl.Material(diffuse=(0.6,) * 3, specular=(0.2,) * 3, shininess=32, texture=texture)
    scene = rl.Scene()
    thing = scene.add(
        rl.Mesh(case.vertices, case.faces, case.normals, uvs=case.uvs, material=material)
    )
    camera = rl.Camera.look_at((0, 0, 0), (0, 0, -1), SIZE, fov=FOV, near=NEAR, far=FAR)
    options = {"aa": aa, "cull": "back", "background": "#000000", **SIMD}
    frame = rl.render(scene, camera, **options)

    def draw(k: int) -> Callable[[], NDArray]:
        thing.pose = case.pose(k)
        rl.render(scene, camera, out=frame, **options)
        return lambda: frame.color

    return draw


VERTEX_SHADER = """#version 330
uniform mat4 projection, pose;
in vec3 position, normal;
in vec2 uv;
out vec3 p, n;
out vec2 t;
void main() {
    p = (pose * vec4(position, 1)).xyz;
    n = mat3(pose) * normal;
    t = uv;
    gl_Position = projection * vec4(p, 1);
}
"""
FRAGMENT_SHADER = """#version 330
uniform sampler2D map;
in vec3 p, n;
in vec2 t;
out vec4 colour;
void main() {
    vec3 facing = normalize(n), light = normalize(vec3(-0.3, 0.5, 1));
    float lit = max(dot(facing, light), 0);
    float glint = lit > 0 ? pow(max(dot(reflect(-light, facing), normalize(-p)), 0), 32) : 0;
    colour = vec4(0.6 * %s * (0.15 + 0.85 * lit) + 0.2 * 0.85 * glint, 1);
}
"""


def with_opengl(case: Case, aa: str) -> Draw:
    import moderngl

    gl = moderngl.create_context(standalone=True, backend="egl")
    if "llvmpipe" not in gl.info["GL_RENDERER"]:
        raise SystemExit(f"OpenGL is {gl.info['GL_RENDERER']}, not Mesa's llvmpipe")
    base = "texture(map, t).rgb" if case.is_textured else "vec3(1)"
    program = gl.program(VERTEX_SHADER, FRAGMENT_SHADER % base)
    focal = 1 / np.tan(np.radians(FOV / 2))
    projection = np.diag([focal * SIZE[1] / SIZE[0], focal, (FAR + NEAR) / (NEAR - FAR), 0])
    projection[2, 3], projection[3, 2] = 2 * FAR * NEAR / (NEAR - FAR), -1
    program["projection"].write(projection.T.astype("f4", "C"))
    inputs = [(case.vertices, "3f", "position"), (case.normals, "3f", "normal")]
    inputs += [(case.uvs, "2f", "uv")] * case.is_textured
    buffers = [(gl.buffer(array), *layout) for array, *layout in inputs]
    mesh = gl.vertex_array(program, buffers, gl.buffer(case.faces))
    texture = gl.texture(TEXTURE.shape[:2], 4, TEXTURE[::-1].copy(), internal_format=SRGB8_ALPHA8)
    texture.build_mipmaps()

    def target(samples: int) -> moderngl.Framebuffer:
        colours = gl.texture(SIZE, 4, samples=samples, internal_format=SRGB8_ALPHA8)
        return gl.framebuffer(colours, gl.depth_renderbuffer(SIZE, samples=samples))

    picture = target(0)
    drawn = target(4) if aa == "msaa4" else picture

    def pixels() -> NDArray:
        with gl:
            return np.frombuffer(picture.read(components=4), "u1").reshape(*SIZE[::-1], 4)[::-1]

    def draw(k: int) -> Callable[[], NDArray]:
        with gl:
            drawn.use()
            gl.enable_only(gl.DEPTH_TEST | gl.CULL_FACE)
            gl.enable_direct(FRAMEBUFFER_SRGB)
            drawn.clear(alpha=1)
            texture.use()
            program["pose"].write(case.pose(k).T.astype("f4", "C"))
            mesh.render()
            if drawn is not picture:
                gl.copy_framebuffer(picture, drawn)
            gl.finish()
        return pixels

    return draw


def main() -> None:
    cases = {
        "A plain ring": Case(80, 1, (0, 0, -3.2)),
        "The same, textured": Case(80, 1, (0, 0, -3.2), is_textured=True),
        "Textured, filling the picture": Case(80, 24, (16, 0, -15), is_textured=True),
        "A finer ring": Case(256, 1, (0, 0, -3.2)),
        "A dense ring": Case(1024, 1, (0, 0, -3.2)),
    }
    print("| Scene | Triangles | `cpu` | OpenGL | Gain | `msaa4`: `cpu` | OpenGL | Gain |")
    print("|---|" + "--:|" * 7)
    for name, case in cases.items():
        cells = [name, f"{len(case.faces):,}"]
        for aa in ("none", "msaa4"):
            draws = [with_rasterlab(case, aa), with_opengl(case, aa)]
            ours, theirs = (draw(0)().astype(int) for draw in draws)
            if (abs(ours - theirs).max(axis=2) > 16).mean() > 0.01:
                raise SystemExit(f"{name}: the two do not draw the same picture")
            rounds = [[median_milliseconds(draw, FRAMES) for draw in draws] for _ in range(ROUNDS)]
            own, peer = np.min(rounds, axis=0)
            cells += [f"{own:.2f}", f"{peer:.1f}", f"{peer / own:.1f}"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
