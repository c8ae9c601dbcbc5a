//! Sequences of GL calls. See `docs/robustness.md`.

#![no_main]

#[path = "../driver/mod.rs"]
mod driver;

libfuzzer_sys::fuzz_target!(|input: &[u8]| driver::run(input));
