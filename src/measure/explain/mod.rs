//! The history of one pixel.
