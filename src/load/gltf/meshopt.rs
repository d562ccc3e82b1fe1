//! `EXT_meshopt_compression`, and its later form `KHR_meshopt_compression`.

use meshoptimizer_rs::codec::{self, BufferView, Filter, Mode};
use meshoptimizer_rs::{Error, Workspace};

use super::data::Packing;

pub(super) fn decode(packed: &[u8], packing: &Packing, bytes: &mut [u8]) -> Result<(), Error> {
    let (count, stride, mut workspace) = (packing.count, packing.byte_stride, Workspace::default());
    let (filter, is_colour) = match packing.filter.as_deref() {
        None => (Filter::None, false),
        Some("COLOR") => (Filter::None, true),
        Some(name) => (Filter::parse(name)?, false),
    };
    let mode = Mode::parse(&packing.mode)?;
    BufferView::new(mode, filter, count, stride)?;
    // `BufferView` would decode only the first version of the vertex codec.
    match mode {
        Mode::Attributes => {
            codec::decode_vertex_buffer_into(bytes, count, stride, packed, &mut workspace)
        }
        Mode::Triangles => {
            codec::decode_index_buffer_into(bytes, count, stride, packed, &mut workspace)
        }
        Mode::Indices => {
            codec::decode_index_sequence_into(bytes, count, stride, packed, &mut workspace)
        }
    }?;
    match filter {
        Filter::Octahedral => codec::decode_filter_oct(bytes, count, stride, &mut workspace),
        Filter::Quaternion => codec::decode_filter_quat(bytes, count, stride, &mut workspace),
        Filter::Exponential => codec::decode_filter_exp(bytes, count, stride, &mut workspace),
        _ if is_colour => codec::decode_filter_color(bytes, count, stride, &mut workspace),
        _ => Ok(()),
    }
}
