//! A 2D canvas drawn by the classic algorithms.
