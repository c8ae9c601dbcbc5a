//! The general way between the bytes of a row and colours, indices or depths.
//!
//! Each function takes a whole row, the first pixel to touch, and at most `CHUNK` values.

pub mod client;
pub mod stored;

/// The pixels that the general path handles at a time, on the stack.
pub const CHUNK: usize = 128;
