//! Sequences of GL calls. See `docs/robustness.md`.

#![no_main]

#[expect(dead_code, reason = "each target uses one way in")]
#[path = "../driver/mod.rs"]
mod driver;

libfuzzer_sys::fuzz_target!(|input: &[u8]| driver::run(input));
