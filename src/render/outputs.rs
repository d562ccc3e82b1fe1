//! What a frame can hold beside its colours, and where it is written.

#[cfg(doc)]
use crate::Frame;
use crate::base::error::require;
use crate::{Result, Settings};

/// Which arrays a frame gets. Only what is asked for is computed: depth alone does no shading.
///
/// All but `colour` describe the nearest surface at each pixel's centre, even a transparent one,
/// whatever the anti-aliasing. So masks are never blended, and depths unproject exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// [`Frame::pixels`].
    pub colour: bool,
    /// [`Frame::depths`].
    pub depth: bool,
    /// [`Frame::objects`].
    pub object: bool,
    /// [`Frame::triangle_numbers`].
    pub triangle: bool,
    /// [`Frame::normals`].
    pub normal: bool,
    /// [`Frame::positions`].
    pub position: bool,
    /// [`Frame::barycentrics`].
    pub barycentric: bool,
}

/// Colours alone.
impl Default for Outputs {
    fn default() -> Self {
        Self {
            colour: true,
            ..Self::NONE
        }
    }
}

impl Outputs {
    /// Nothing: a start from which to choose.
    pub const NONE: Self = Self::all_set_to(false);
    /// Everything.
    pub const ALL: Self = Self::all_set_to(true);

    const fn all_set_to(on: bool) -> Self {
        Self {
            colour: on,
            depth: on,
            object: on,
            triangle: on,
            normal: on,
            position: on,
            barycentric: on,
        }
    }

    /// Whether any needs the vertices' attributes, and not just the Z-buffer.
    pub(crate) fn are_interpolated(self) -> bool {
        self.colour || self.normal || self.barycentric
    }

    /// Whether there is anything but colours.
    pub(crate) fn has_data(self) -> bool {
        Self {
            colour: false,
            ..self
        } != Self::NONE
    }
}

/// Memory of your own for [`Renderer::render_into`](crate::Renderer::render_into). Each slice has an
/// entry for every pixel, as the [`Frame`] method of its name describes, or is left empty.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Buffers<'a> {
    /// As [`Frame::pixels`].
    pub pixels: &'a mut [[u8; 4]],
    /// As [`Frame::depths`].
    pub depths: &'a mut [f32],
    /// As [`Frame::objects`].
    pub objects: &'a mut [u32],
    /// As [`Frame::triangle_numbers`].
    pub triangle_numbers: &'a mut [u32],
    /// As [`Frame::normals`].
    pub normals: &'a mut [[f32; 3]],
    /// As [`Frame::positions`].
    pub positions: &'a mut [[f32; 3]],
    /// As [`Frame::barycentrics`].
    pub barycentrics: &'a mut [[f32; 3]],
}

impl Buffers<'_> {
    /// The outputs that have a slice, each of which must fit the picture.
    pub(crate) fn outputs(&self, settings: &Settings) -> Result<Outputs> {
        let (width, height) = (settings.width, settings.height);
        let is_wanted = |name: &str, length: usize| {
            let needed = width as usize * height as usize;
            require!(
                length == 0 || length == needed,
                "a picture of {width}x{height} needs {needed} {name}, but the buffer holds {length}"
            );
            Ok(length > 0)
        };
        Ok(Outputs {
            colour: is_wanted("pixels", self.pixels.len())?,
            depth: is_wanted("depths", self.depths.len())?,
            object: is_wanted("objects", self.objects.len())?,
            triangle: is_wanted("triangle numbers", self.triangle_numbers.len())?,
            normal: is_wanted("normals", self.normals.len())?,
            position: is_wanted("positions", self.positions.len())?,
            barycentric: is_wanted("barycentrics", self.barycentrics.len())?,
        })
    }

    /// Just those slices that a pass writes.
    pub(super) fn only(&mut self, outputs: Outputs) -> Buffers<'_> {
        fn kept<T>(slice: &mut [T], is_kept: bool) -> &mut [T] {
            if is_kept { slice } else { &mut [] }
        }
        Buffers {
            pixels: kept(self.pixels, outputs.colour),
            depths: kept(self.depths, outputs.depth),
            objects: kept(self.objects, outputs.object),
            triangle_numbers: kept(self.triangle_numbers, outputs.triangle),
            normals: kept(self.normals, outputs.normal),
            positions: kept(self.positions, outputs.position),
            barycentrics: kept(self.barycentrics, outputs.barycentric),
        }
    }
}
