//! The arithmetic that decides which triangle a sample shows.
