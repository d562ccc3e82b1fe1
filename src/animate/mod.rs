//! Pictures that move or stand out: keyframes, morphing and stereo.

pub(crate) mod stereo;
