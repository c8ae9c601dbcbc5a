//! Turns any bytes into a sequence of GL calls whose pointers are valid, and runs it.
//!
//! The calls run on a 128 KB stack with floating-point traps on. A panic that the library caught is a failure.
//! `FUZZ_TRACE=1` prints each call's name before it is made.

mod arguments;
mod memory;
mod recipes;

use std::ffi::{c_int, c_void};
use std::{ptr, thread};

use arguments::Arguments;
use patina::api::guard::caught_panics;
use patina::gl::consts::*;
use table::*;

pub struct Call {
    name: &'static str,
    /// Whether its other arguments decide how much memory it reads or writes.
    has_pointers: bool,
    invoke: fn(&mut Arguments),
}

#[allow(unused_variables, unused_unsafe, clippy::undocumented_unsafe_blocks, reason = "generated")]
mod table {
    use patina::gl::types::*;

    use super::Call;

    include!(env!("PATINA_CALL_TABLE"));
}

unsafe extern "C" {
    fn OSMesaCreateContextExt(format: u32, depth: c_int, stencil: c_int, accum: c_int, share: usize) -> usize;
    fn OSMesaMakeCurrent(context: usize, pixels: *mut c_void, kind: u32, width: c_int, height: c_int) -> bool;
    fn OSMesaDestroyContext(context: usize);
    fn feenableexcept(exceptions: c_int) -> c_int;
}

/// Invalid operation, division by zero and overflow.
const TRAPS: c_int = if cfg!(target_arch = "aarch64") { 0b111 } else { 0b1101 };
const SIZE: [c_int; 2] = [70, 45];
/// Most random arguments are wrong, so a call that fails is tried again: this often for GL_INVALID_ENUM, and a
/// twentieth as often for other errors.
const PATIENCE: usize = 600;
/// One step in so many is a recipe.
const RECIPE_ODDS: u16 = 4;

pub fn run(input: &[u8]) {
    let Some((&options, steps)) = input.split_first() else { return };
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(128 << 10);
        thread.spawn_scoped(scope, || run_steps(options, steps)).expect("a thread");
    });
}

/// Two contexts share their objects. A step is two bytes that choose what to do, and four that seed its arguments.
fn run_steps(options: u8, steps: &[u8]) {
    let trace = std::env::var_os("FUZZ_TRACE").is_some();
    let format = if options % 16 == 15 { GL_COLOR_INDEX } else { GL_RGBA };
    let mut pixels = vec![0u32; (SIZE[0] * SIZE[1]) as usize];
    let mut arguments = Arguments::default();
    // SAFETY: the pixels and the arguments' memory outlive the contexts.
    unsafe {
        let first = OSMesaCreateContextExt(format, 24, 8, 16, 0);
        let mut contexts = [first, OSMesaCreateContextExt(format, 0, 0, 0, first)];
        let mut make_current =
            |context| OSMesaMakeCurrent(context, pixels.as_mut_ptr().cast(), GL_UNSIGNED_BYTE, SIZE[0], SIZE[1]);
        assert!(make_current(first));
        feenableexcept(TRAPS);
        for &[a, b, ref seed @ ..] in steps.as_chunks::<6>().0 {
            let choice = u16::from_le_bytes([a, b]);
            let calls = if choice % RECIPE_ODDS == 0 { recipes::RECIPES } else { CALLS };
            let call = &calls[usize::from(choice / RECIPE_ODDS) % calls.len()];
            if trace {
                eprintln!("{}", call.name);
            }
            if choice % 512 == 511 {
                contexts.reverse();
                make_current(contexts[0]);
            }
            arguments.random.seed(u32::from_le_bytes(*seed).into());
            perform(call, if choice % RECIPE_ODDS == 0 { 1 } else { PATIENCE }, &mut arguments);
            assert_eq!(caught_panics(), 0, "{} panicked", call.name);
        }
        glFinish();
        OSMesaMakeCurrent(0, ptr::null_mut(), 0, 0, 0);
        contexts.into_iter().for_each(|context| OSMesaDestroyContext(context));
    }
    assert_eq!(caught_panics(), 0);
}

fn perform(call: &'static Call, mut patience: usize, arguments: &mut Arguments) {
    while patience > 0 {
        arguments.start(call);
        (call.invoke)(arguments);
        // SAFETY: neither command has arguments.
        unsafe {
            // Inside a primitive, glGetError returns nothing and raises an error. Most commands do nothing there.
            if arguments.context().immediate.is_inside_primitive() {
                if arguments.random.u8(..4) == 0 {
                    glEnd();
                }
                return;
            }
            patience = match glGetError() {
                GL_NO_ERROR => 0,
                GL_INVALID_ENUM => patience - 1,
                _ => patience.saturating_sub(20),
            };
        }
    }
}
