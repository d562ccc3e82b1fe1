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
mod obj_writer;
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
