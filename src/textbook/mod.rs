//! The classic algorithms, with their steps.
