//! Generated meshes. All the arithmetic is IEEE or `libm`, so they are the same on every platform.

mod builtin;
mod quadric;
mod shape;
mod surface;

pub(crate) use builtin::BUILTIN_NAMES;
