// The camera and the settings, and the arithmetic that puts a position on the raster.
//
// Settings that change the code are constants, written ahead of these files by
// src/render/gpu/variant.rs, so each pipeline is compiled without the branches it never takes.

// The values of SHADING.
const PHONG = 0;
const GOURAUD = 1;
const FLAT = 2;
const UNLIT = 3;
const WIREFRAME = 4;
const NORMALS = 5;
const DEPTH = 6;

// The values of PASS: what is being drawn.
const SOLID = 0; // Triangles that hide what is behind them.
const CUTOUT = 1; // The same, but a texture cuts holes in them.
const BLENDED = 2; // Triangles that can be seen through.
const LINES = 3; // The file's lines and points.
const EDGES = 4; // The edges of its polygons.

const IS_STROKE = PASS == LINES || PASS == EDGES;
// Whether the order of painting decides what shows. Strokes are always depth-tested.
const IS_PAINTED = PAINTS && !IS_STROKE;

// Vertices snap to this many steps in a pixel.
const SUBPIXELS = 256;

struct Light {
    // A point light's position, or the unit vector toward a directional light.
    vector: vec3f,
    is_point: u32,
    intensity: vec3f,
    attenuation: vec3f,
}

// See `View` in src/render/view.rs.
struct View {
    to_world: mat4x4f,
    background: vec4f,
    edge_colour: vec3f,
    has_edge_colour: u32,
    projector: vec3f,
    is_parallel: u32,
    axis_signs: vec3f,
    // World units in one unit of view space.
    unit: f32,
    ray_corner: vec2f,
    ray_right: vec2f,
    ray_down: vec2f,
    guard: vec2f,
    depth_ramp: vec2f,
    depth_terms: vec2f,
    raster_size: vec2i,
    supersampling: i32,
    // Half the side of a point's square, in subpixels.
    point_radius: i32,
    ambient: f32,
    stroke_depth_scale: f32,
    stroke_depth_bias: f32,
    // For materials that have none of their own.
    alpha_cutoff: f32,
    culls_front: u32,
    culls_back: u32,
    paint_limit: u32,
    // A float's bits, since shaders may assume that floats are finite.
    empty_depth: u32,
    // The corner of a triangle from which a render pipeline takes flat varyings.
    provoking_corner: u32,
    first_tap: i32,
    tap_count: i32,
    exposure: f32,
    skips_glass: u32,
    tap_weights: array<vec4f, 2>,
    lights: array<Light, 8>,
}

// The part of the picture that is being drawn: all of it, unless that is too large to draw at once.
struct Region {
    // The raster pixels that it needs. Shaders count pixels from this viewport's corner.
    viewport_corner: vec2i,
    viewport_size: vec2i,
    // The picture's pixels that it makes, and where the first goes in the `picture` texture.
    corner: vec2i,
    size: vec2i,
    destination: vec2i,
    tiles: vec2i,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> region: Region;

// The line of sight through a pixel's centre, in view space.
struct Ray {
    origin: vec3f,
    // Its step for each unit of distance in front of the eye.
    direction: vec3f,
}

fn ray_through(pixel: vec2i) -> Ray {
    let centre = vec2f(region.viewport_corner + pixel) + 0.5;
    let across = view.ray_corner + view.ray_right * centre.x + view.ray_down * centre.y;
    let is_parallel = view.is_parallel != 0u;
    return Ray(
        select(vec3f(), vec3f(across, 0.0), is_parallel),
        select(vec3f(across, -1.0), view.projector / -view.projector.z, is_parallel),
    );
}

// One of the planes near, far, left, right, bottom and top of the guard band. A position in clip
// space is inside it if their dot product is 0 or more.
fn clipping_plane(index: u32) -> vec4f {
    switch index {
        case 0u: { return vec4f(0.0, 0.0, -1.0, 1.0); }
        case 1u: { return vec4f(0.0, 0.0, 1.0, 0.0); }
        case 2u: { return vec4f(1.0, 0.0, 0.0, view.guard.x); }
        case 3u: { return vec4f(-1.0, 0.0, 0.0, view.guard.x); }
        case 4u: { return vec4f(0.0, 1.0, 0.0, view.guard.y); }
        default: { return vec4f(0.0, -1.0, 0.0, view.guard.y); }
    }
}

// How far along an edge it meets a plane. Always going from the inside outward gives both
// triangles on a shared edge the very same point.
fn crossing(plane: vec4f, inside: vec4f, outside: vec4f) -> f32 {
    let height = dot(plane, inside);
    return height / (height - dot(plane, outside));
}

struct ScreenCorner {
    // In subpixels from the raster's top left corner.
    at: vec2i,
    depth: f32,
}

// The middle of the raster, in subpixels.
fn raster_centre() -> vec2i {
    return view.raster_size * (SUBPIXELS / 2);
}

// Divides by w and snaps to the nearest subpixel, ties to even.
fn project(p: vec4f) -> ScreenCorner {
    let inverse_w = 1.0 / p.w;
    // The clamp only mends a clipped corner that rounding left far outside.
    let across = clamp(vec2f(p.x, -p.y) * inverse_w, view.guard * -1.001, view.guard * 1.001);
    let at = raster_centre() + vec2i(round(across * vec2f(raster_centre())));
    return ScreenCorner(at, p.z * inverse_w);
}
