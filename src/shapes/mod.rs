//! Generated meshes. All the arithmetic is IEEE or `libm`, so they are the same on every platform.

mod builtin;
mod shape;
pub(crate) mod solid;
mod surface;

#[cfg(feature = "cli")]
pub(crate) mod fractal;
#[cfg(feature = "cli")]
pub(crate) mod net_file;
#[cfg(feature = "cli")]
pub(crate) mod obj_writer;
#[cfg(feature = "cli")]
pub(crate) mod patch;
#[cfg(feature = "cli")]
pub(crate) mod quadric;

pub(crate) use self::builtin::BUILTIN_NAMES;
#[cfg(feature = "cli")]
pub(crate) use self::{builtin::builtin, shape::Shape, surface::Segments};

/// The most faces that a surface is cut into.
#[cfg(feature = "cli")]
pub(crate) const MAX_FACES: u64 = 1 << 20;
/// No size or coordinate that is asked for may be greater.
#[cfg(feature = "cli")]
pub(crate) const MAX_COORDINATE: f64 = 1e12;

/// Fails unless there is the memory to build and write a shape of so many faces or vertices.
/// A shape is made of many small allocations, any of which would abort.
#[cfg(feature = "cli")]
pub(crate) fn check_room(count: u64) -> crate::Result<()> {
    const BYTES_FOR_EACH: u64 = 768;
    let bytes = usize::try_from(count * BYTES_FOR_EACH).unwrap_or(usize::MAX);
    crate::base::memory::check_room(bytes).map_err(|_| {
        let advice = "there is not enough memory for this shape; ask for less detail";
        crate::Error::Unavailable(advice.into())
    })
}
