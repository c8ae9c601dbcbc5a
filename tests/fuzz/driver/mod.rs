//! Turns any bytes into a sequence of GL calls whose pointers are valid, and runs it.
//!
//! The first byte picks the kind of context. Each later step is a random call of a command that the context has, or a
//! recipe. The calls run on a 128 KB stack with floating-point traps on. A panic that the library caught is a failure.
//! `FUZZ_TRACE=1` prints each call's name before it is made.

mod arguments;
mod calls;
mod contexts;
mod es;
mod geometry;
mod memory;
mod recipes;
mod shaders;

use std::ffi::c_int;
use std::thread;

use arguments::Arguments;
use calls::{PATIENCE, perform};
use contexts::{Context, Kind};
use patina::api::guard::caught_panics;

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
    fn feenableexcept(exceptions: c_int) -> c_int;
}

/// Invalid operation, division by zero and overflow.
const TRAPS: c_int = if cfg!(target_arch = "aarch64") { 0b111 } else { 0b1101 };
/// Sizes of the default framebuffer. The second has 3×5 tiles, which is worth several threads.
const SMALL: [c_int; 2] = [70, 45];
const LARGE: [c_int; 2] = [300, 140];
/// A step is two bytes that choose what to do, and four that seed its arguments.
const STEP_BYTES: usize = 6;
/// One step in so many is a recipe.
const RECIPE_ODDS: u16 = 4;
/// One step in so many changes the context first.
const SWITCH_ODDS: u16 = 512;

/// One thread, which now and then changes between two contexts that share their objects.
pub fn run(input: &[u8]) {
    let Some((&kind, steps)) = input.split_first() else { return };
    with_contexts(Kind::of(kind), SMALL, |kind, contexts| {
        thread::scope(|scope| spawn(scope, || run_steps(0, kind, contexts, steps)));
    });
}

/// Two such contexts at once, each on a thread of its own with half of the steps.
pub fn run_on_two_threads(input: &[u8]) {
    let Some((&kind, steps)) = input.split_first() else { return };
    let halves = <[_; 2]>::from(steps.split_at(steps.len() / STEP_BYTES / 2 * STEP_BYTES));
    with_contexts(Kind::of(kind), LARGE, |kind, contexts| {
        thread::scope(|scope| {
            for (seat, context) in contexts.chunks_mut(1).enumerate() {
                spawn(scope, move || run_steps(seat, kind, context, halves[seat]));
            }
        });
    });
}

fn spawn<'scope>(scope: &'scope thread::Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, work).expect("a thread");
}

fn with_contexts(kind: Kind, size: [i32; 2], work: impl FnOnce(Kind, &mut [Context])) {
    work(kind, &mut Context::pair(kind, size));
    assert_eq!(caught_panics(), 0);
}

/// `seat` tells apart the threads that run at once.
fn run_steps(seat: usize, kind: Kind, contexts: &mut [Context], steps: &[u8]) {
    let trace = std::env::var_os("FUZZ_TRACE").is_some();
    for context in contexts.iter_mut().rev() {
        context.make_current();
        if matches!(kind, Kind::Core | Kind::Es3) {
            geometry::generate_names();
        }
    }
    let mut arguments = Arguments::new(seat);
    // SAFETY: the driver does no arithmetic that can trap.
    unsafe { feenableexcept(TRAPS) };
    for &[low, high, ref seed @ ..] in steps.as_chunks::<STEP_BYTES>().0 {
        let choice = u16::from_le_bytes([low, high]);
        let is_recipe = choice % RECIPE_ODDS == 0;
        let number = usize::from(choice / RECIPE_ODDS);
        let recipes = recipes::of(kind);
        let call =
            if is_recipe { &recipes[number % recipes.len()] } else { arguments.calls[number % arguments.calls.len()] };
        if trace {
            eprintln!("{seat}: {kind:?}: {}", call.name);
        }
        if choice % SWITCH_ODDS == SWITCH_ODDS - 1 {
            contexts.reverse();
            contexts[0].make_current();
        }
        arguments.random.seed(u32::from_le_bytes(*seed).into());
        perform(call, if is_recipe { 1 } else { PATIENCE }, &mut arguments);
        assert_eq!(caught_panics(), 0, "{} or some queued drawing panicked", call.name);
    }
    // SAFETY: it has no arguments. The memory that arrays point to is still there.
    unsafe { table::glFinish() };
    contexts::release_current();
}
