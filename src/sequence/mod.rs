//! Plain sequences: the alphabet, byte kernels, packing, sketches and scores.

pub(crate) mod dna;
pub(crate) mod kernels;
mod packed;
pub(crate) mod scoring;
pub(crate) mod sketch;
mod stock;

pub(crate) use packed::Packed;
pub(crate) use stock::Stock;
