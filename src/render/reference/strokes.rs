//! *Strokes*: lines, points and polygon edges. Each becomes two triangles, so later stages need
//! no other primitive.

use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::render::rules::screen::ScreenTriangle;
use crate::render::rules::strokes;
use crate::render::{PrimitiveId, View};

pub(super) fn add(view: &View, triangles: &mut Vec<ScreenTriangle>) -> Result<()> {
    for (instance, posed) in (0..).zip(&view.instances) {
        let ids = strokes::all(view, posed.mesh).map(|index| PrimitiveId { instance, index });
        for half in ids.filter_map(|id| strokes::triangles(view, id)).flatten() {
            if half.signed_area() != 0 && !half.bounds(view).is_empty() {
                memory::push(triangles, half).map_err(OutOfMemory::error)?;
            }
        }
    }
    Ok(())
}
