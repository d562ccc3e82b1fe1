// What the shadow, occlusion and floor stages share: points and normals, from nothing but distances.
//
// Each file here follows its namesake in src/render/reference/shadows/, which explains it. The
// constants come from src/render/shadows/sampling.rs.

const NOTHING = 1e15;
const GOLDEN_TURN = vec2f(-0.7373689, 0.6754903);
const DIRECTION_TURN = vec2f(0.309017, 0.95105654);

// See `Grid` in src/render/shadows/grid.rs.
struct Grid {
    size: vec2i,
    first: vec2f,
    right: vec2f,
    down: vec2f,
    slant: vec2f,
    perspective: f32,
}

// What one dispatch needs besides.
struct Step {
    // The blur's axis, or where in `output` a copy goes.
    offset: vec2i,
    // The occlusion's radius, or a light's share.
    amount: f32,
    // Whether an earlier dispatch has begun the result.
    continues: u32,
}

// The bits of a float for each cell.
alias Image = texture_2d<u32>;

@group(0) @binding(0) var<uniform> grid: Grid;
@group(0) @binding(1) var<uniform> this_step: Step;
@group(0) @binding(2) var input: Image;
@group(0) @binding(3) var second_input: Image;
@group(0) @binding(4) var output: texture_storage_2d<r32uint, write>;
// Each cell's normal and distance.
@group(0) @binding(5) var surfaces: texture_2d<u32>;
@group(0) @binding(6) var new_surfaces: texture_storage_2d<rgba32uint, write>;

fn value_at(image: Image, cell: vec2i) -> f32 {
    return bitcast<f32>(textureLoad(image, cell, 0).x);
}

// The cell that a position is in, or the nearest one.
fn cell_at(image: Image, position: vec2f) -> vec2i {
    return vec2i(clamp(position, vec2f(), vec2f(textureDimensions(image) - 1u)));
}

fn is_in_grid(cell: vec2i) -> bool {
    return all(cell >= vec2i()) && all(cell < grid.size);
}

fn put(cell: vec2i, value: f32) {
    if is_in_grid(cell) {
        textureStore(output, cell, vec4u(bitcast<u32>(value)));
    }
}

fn spread(perspective: f32, distance: f32) -> f32 {
    return distance * perspective + (1.0 - perspective);
}

fn point_at(cell: vec2i, distance: f32) -> vec3f {
    let across = grid.first + grid.right * f32(cell.x) + grid.down * f32(cell.y);
    return vec3f(across * spread(grid.perspective, distance) + grid.slant * distance, -distance);
}

fn cell_width(distance: f32) -> f32 {
    return spread(grid.perspective, distance) * abs(grid.down.y);
}

fn distance_at(cell: vec2i) -> f32 {
    return select(NOTHING, value_at(input, clamp(cell, vec2i(), grid.size - 1)), is_in_grid(cell));
}

fn tangent(cell: vec2i, axis: vec2i) -> vec3f {
    let distance = distance_at(cell);
    let near = vec2f(distance_at(cell + axis), distance_at(cell - axis)) - distance;
    let far = vec2f(distance_at(cell + 2 * axis), distance_at(cell - 2 * axis)) - distance;
    let errors = abs(near * 2.0 - far);
    let side = select(-1, 1, errors.x <= errors.y);
    let width = cell_width(distance);
    let is_alone = min(errors.x, errors.y) > width * GAP;
    let neighbour = distance + select(select(near.y, near.x, side == 1), 0.0, is_alone);
    return (point_at(cell + axis * side, neighbour) - point_at(cell, distance)) * (f32(side) / width);
}

@compute @workgroup_size(8, 8)
fn find_surfaces(@builtin(global_invocation_id) id: vec3u) {
    let cell = vec2i(id.xy);
    if is_in_grid(cell) {
        let normal = cross(tangent(cell, vec2i(0, 1)), tangent(cell, vec2i(1, 0)));
        let unit = normal * inverseSqrt(max(dot(normal, normal), 1e-30));
        textureStore(new_surfaces, cell, bitcast<vec4u>(vec4f(unit, distance_at(cell))));
    }
}

struct Receiver {
    exists: bool,
    point: vec3f,
    normal: vec3f,
    cell_width: f32,
}

fn receiver_at(cell: vec2i) -> Receiver {
    let stored = bitcast<vec4f>(textureLoad(surfaces, clamp(cell, vec2i(), grid.size - 1), 0));
    let exists = is_in_grid(cell) && stored.w < NOTHING;
    return Receiver(exists, point_at(cell, stored.w), stored.xyz, cell_width(stored.w));
}

// What one cell of a 4 x 4 tile does differently.
struct Pattern {
    direction: vec2f,
    jitter: f32,
}

fn pattern_of(cell: vec2i) -> Pattern {
    // The cell's entry in Bayer's matrix.
    let both = cell.x ^ cell.y;
    let rank = 8 * (both & 1) + 4 * (cell.y & 1) + (both & 2) + (cell.y & 2) / 2;
    let angle = radians(22.5) * f32(rank * 7 % 16 - 8);
    return Pattern(-vec2f(cos(angle), sin(angle)), (f32(rank) + 0.5) / 16.0);
}

fn turned(direction: vec2f, by: vec2f) -> vec2f {
    return direction.x * by + direction.y * vec2f(-by.y, by.x);
}

// How far along `count` steps this one is, from 0 to 1.
fn along_steps(pattern: Pattern, index: i32, count: i32) -> f32 {
    return (pattern.jitter + f32(index)) / f32(count);
}

// Copies an image into a larger one.
@compute @workgroup_size(8, 8)
fn copy_image(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < textureDimensions(input)) {
        textureStore(output, this_step.offset + vec2i(id.xy), textureLoad(input, id.xy, 0));
    }
}
