// The depth pyramid (hierarchical Z-buffer): the farthest depth in each cell of ever coarser grids.
// Whatever is behind that depth is hidden in the whole cell.

// A cell of level 0 is this many blocks each way, and each further level doubles it.
const CELL_BLOCKS = 4;
const CELL_PIXELS = CELL_BLOCKS * BLOCK_PIXELS;
const PYRAMID_LEVELS = 4u;
// A workgroup makes one cell of the last level, from this many of the first each way.
const GROUP_CELLS = 1 << (PYRAMID_LEVELS - 1u);

// Each cell has its depth now, and its depth before the pyramid was last built, as `sortable` keys.
@group(0) @binding(44) var<storage, read_write> depth_pyramid: array<vec2u>;

// Every level has as much room as the first, which keeps this simple.
fn cell_index(level: u32, cell: vec2i) -> u32 {
    let size = region.tiles * (TILE_BLOCKS / CELL_BLOCKS) + GROUP_CELLS;
    return u32((i32(level) * size.y + cell.y) * size.x + cell.x);
}

// A cell beyond the viewport's edge repeats the blocks at that edge.
fn farthest_in(cell: vec2i) -> u32 {
    let last = (region.viewport_size - 1) / BLOCK_PIXELS;
    var farthest = ~0u;
    // Nothing is farther than the background, which is 0.
    for (var k = 0; k < CELL_BLOCKS * CELL_BLOCKS && farthest != 0u; k++) {
        let block = cell * CELL_BLOCKS + vec2i(k & (CELL_BLOCKS - 1), k / CELL_BLOCKS);
        let depths = read_block(min(block, last), DEPTH_WORD);
        farthest = min(farthest, min(min(depths.x, depths.y), min(depths.z, depths.w)));
    }
    return farthest;
}

var<workgroup> group_cells: array<u32, GROUP_CELLS * GROUP_CELLS>;

@compute @workgroup_size(GROUP_CELLS, GROUP_CELLS)
fn build_depth_pyramid(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) lane: u32,
) {
    var farthest = farthest_in(vec2i(id.xy));
    for (var level = 0u; level < PYRAMID_LEVELS; level++) {
        // The invocation at a cell's top left corner looks after it.
        let side = 1u << level;
        if ((id.x | id.y) & (side - 1u)) == 0u {
            if level > 0u {
                let right = side / 2u;
                let down = right * GROUP_CELLS;
                let lower = min(group_cells[lane + down], group_cells[lane + down + right]);
                farthest = min(min(farthest, group_cells[lane + right]), lower);
            }
            group_cells[lane] = farthest;
            let index = cell_index(level, vec2i(id.xy >> vec2u(level)));
            depth_pyramid[index] = vec2u(farthest, depth_pyramid[index].x);
        }
        workgroupBarrier();
    }
}

// By the pyramid as it is, and as it was before it was last built.
struct Hidden {
    now: bool,
    before: bool,
}

// A box is tested at the finest level where it spans about this many cells each way.
const CELLS_ACROSS_A_BOX = 4;
// One that has more than this at the coarsest level is taken to show.
const MOST_CELLS_TESTED = 1024;

fn hidden_by_pyramid(pixels: Bounds, nearest: f32, is_tested: bool) -> Hidden {
    let size = pixels.max - pixels.min;
    let excess = max(size.x, size.y) / (CELLS_ACROSS_A_BOX * CELL_PIXELS);
    let level = min(u32(firstLeadingBit(excess) + 1), PYRAMID_LEVELS - 1u);
    let cells = coarser(pixels, CELL_PIXELS << level);
    let count = cells.max - cells.min + 1;

    var is_hidden = vec2(is_tested & (count.x * count.y <= MOST_CELLS_TESTED));
    for (var cell = cells.min; cell.y <= cells.max.y && any(is_hidden); cell = next_in(cells, cell)) {
        is_hidden &= vec2(sortable(nearest)) < depth_pyramid[cell_index(level, cell)];
    }
    return Hidden(is_hidden.x, is_hidden.y);
}
