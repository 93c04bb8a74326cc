//! Plain sequences: the alphabet, byte kernels, sketches and scores.

pub(crate) mod dna;
pub(crate) mod kernels;
pub(crate) mod scoring;
pub(crate) mod sketch;
