//! Keyframes, morphing and stereo.
