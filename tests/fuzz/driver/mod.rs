//! Turns any bytes into a sequence of GL calls whose pointers are valid, and runs it.
//!
//! The calls run on a 128 KB stack with floating-point traps on. A panic that the library caught is a failure.
//! `FUZZ_TRACE=1` prints each call's name before it is made.

mod arguments;
mod geometry;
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
    fn OSMesaCreateContextAttribs(list: *const c_int, share: usize) -> usize;
    fn OSMesaMakeCurrent(context: usize, pixels: *mut c_void, kind: u32, width: c_int, height: c_int) -> bool;
    fn OSMesaDestroyContext(context: usize);
    fn feenableexcept(exceptions: c_int) -> c_int;
}

/// OSMESA_PROFILE, OSMESA_CORE_PROFILE, and the major and minor version.
const CORE_PROFILE: [c_int; 7] = [0x33, 0x34, 0x36, 3, 0x37, 3, 0];
/// Invalid operation, division by zero and overflow.
const TRAPS: c_int = if cfg!(target_arch = "aarch64") { 0b111 } else { 0b1101 };
/// Sizes of the default framebuffer. The second has 3×5 tiles, which is worth several threads.
const SMALL: [c_int; 2] = [70, 45];
const LARGE: [c_int; 2] = [300, 140];
/// A step is two bytes that choose what to do, and four that seed its arguments.
const STEP_BYTES: usize = 6;
/// Most random arguments are wrong, so a call that fails is tried again: this often for GL_INVALID_ENUM, and a
/// twentieth as often for other errors.
const PATIENCE: usize = 600;
/// One step in so many is a recipe.
const RECIPE_ODDS: u16 = 4;

/// One thread, which now and then changes between two contexts that share their objects.
pub fn run(input: &[u8]) {
    let Some((&options, steps)) = input.split_first() else { return };
    with_contexts(options, |contexts| {
        thread::scope(|scope| spawn(scope, move || run_steps(0, contexts.to_vec(), SMALL, steps)));
    });
}

/// Two such contexts at once, each on a thread of its own with half of the steps.
pub fn run_on_two_threads(input: &[u8]) {
    let Some((&options, steps)) = input.split_first() else { return };
    let halves = <[_; 2]>::from(steps.split_at(steps.len() / STEP_BYTES / 2 * STEP_BYTES));
    with_contexts(options, |contexts| {
        thread::scope(|scope| {
            for seat in 0..2 {
                spawn(scope, move || run_steps(seat, vec![contexts[seat]], LARGE, halves[seat]));
            }
        });
    });
}

fn spawn<'scope>(scope: &'scope thread::Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, work).expect("a thread");
}

fn with_contexts(options: u8, work: impl FnOnce([usize; 2])) {
    let format = if options % 16 == 15 { GL_COLOR_INDEX } else { GL_RGBA };
    // SAFETY: the list ends with a zero, and the contexts are current nowhere when they are destroyed.
    unsafe {
        let create = |[depth, stencil, accumulation]: [c_int; 3], share| match options % 4 {
            1 => OSMesaCreateContextAttribs(CORE_PROFILE.as_ptr(), share),
            _ => OSMesaCreateContextExt(format, depth, stencil, accumulation, share),
        };
        let first = create([24, 8, 16], 0);
        let contexts = [first, create([0; 3], first)];
        work(contexts);
        contexts.into_iter().for_each(|context| OSMesaDestroyContext(context));
    }
    assert_eq!(caught_panics(), 0);
}

/// `seat` tells apart the threads that run at once.
fn run_steps(seat: usize, mut contexts: Vec<usize>, [width, height]: [c_int; 2], steps: &[u8]) {
    let trace = std::env::var_os("FUZZ_TRACE").is_some();
    let mut pixels = vec![0u32; (width * height) as usize];
    let mut arguments = Arguments::new(seat);
    // SAFETY: the pixels and the arguments' memory last until the context is released.
    unsafe {
        let mut make_current =
            |context| OSMesaMakeCurrent(context, pixels.as_mut_ptr().cast(), GL_UNSIGNED_BYTE, width, height);
        for &context in contexts.iter().rev() {
            assert!(make_current(context));
            if arguments.context().is_core() {
                geometry::generate_names();
            }
        }
        feenableexcept(TRAPS);
        for &[a, b, ref seed @ ..] in steps.as_chunks::<STEP_BYTES>().0 {
            let choice = u16::from_le_bytes([a, b]);
            let calls = if choice % RECIPE_ODDS == 0 { recipes::RECIPES } else { CALLS };
            let call = &calls[usize::from(choice / RECIPE_ODDS) % calls.len()];
            if trace {
                eprintln!("{seat}: {}", call.name);
            }
            if choice % 512 == 511 {
                contexts.reverse();
                make_current(contexts[0]);
            }
            arguments.random.seed(u32::from_le_bytes(*seed).into());
            perform(call, if choice % RECIPE_ODDS == 0 { 1 } else { PATIENCE }, &mut arguments);
            assert_eq!(caught_panics(), 0, "{} or some queued drawing panicked", call.name);
        }
        glFinish();
        OSMesaMakeCurrent(0, ptr::null_mut(), 0, 0, 0);
    }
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
