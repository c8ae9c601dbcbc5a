//! What happens around every call from C.
//!
//! A call finds the thread's context, or does nothing. It runs in the default floating-point environment, and a panic
//! in it becomes GL_OUT_OF_MEMORY. The program's code, which may call GL or throw, runs only after that.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::current;
use super::float_environment::{self, DefaultFloats};
use crate::gl::debug::Delivery;
use crate::gl::vertex::{Attribute, Immediate};
use crate::gl::{Command, Context, GlResult, Role, invalid_value, out_of_memory, settings};

static CAUGHT_PANICS: AtomicUsize = AtomicUsize::new(0);

/// How many panics have stopped at the C boundary, or in queued drawing. Each is a bug.
pub fn caught_panics() -> usize {
    CAUGHT_PANICS.load(Ordering::Relaxed) + patina_render::panics_in_queued_work()
}

/// Old 32-bit programs align the stack to 4 bytes, and compiled Rust assumes 16. Call this first in an exported
/// function: the over-aligned local makes the compiler realign that function's frame.
#[inline(always)]
pub fn realign_stack() {
    #[cfg(target_arch = "x86")]
    {
        #[repr(align(32))]
        struct Aligned(#[expect(dead_code, reason = "only its address matters")] u8);
        let local = std::mem::MaybeUninit::<Aligned>::uninit();
        std::hint::black_box(&local);
    }
}

/// Runs a window-system function in the default floating-point environment. A panic gives `failure`.
#[inline(always)]
pub fn shielded<R>(failure: R, work: impl FnOnce() -> R) -> R {
    realign_stack();
    let _floats = DefaultFloats::enter();
    catching(|| {
        silence_panics();
        work()
    })
    .unwrap_or(failure)
}

#[inline(always)]
fn catching<R>(work: impl FnOnce() -> R) -> Option<R> {
    let result = panic::catch_unwind(AssertUnwindSafe(work)).ok();
    if result.is_none() {
        CAUGHT_PANICS.fetch_add(1, Ordering::Relaxed);
    }
    result
}

/// The shared library has its own copy of the hook. In a Rust test the hook is the test's too, so only panics from
/// the library's own sources are silenced, and none in a development or fuzzing build.
fn silence_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let in_test = cfg!(any(test, debug_assertions))
                || info.location().is_some_and(|place| place.file().starts_with("tests/"));
            if in_test || settings().debug {
                usual(info);
            }
        }));
    });
}

/// Runs a command on the current context, if there is one.
#[inline(never)]
pub(super) fn command(command: &'static Command, handler: &mut dyn FnMut(&mut Context) -> GlResult) {
    // SAFETY: `set_context` requires that the context is valid and that nothing else refers to it during a call.
    let Some(gl) = (unsafe { current::context().as_mut() }) else { return };
    let floats = DefaultFloats::enter();
    let outcome = catching(|| gl.run(command, handler));
    drop(floats);
    let after_command = gl.after_command.take();
    conclude(gl, outcome);
    after_command.inspect(|work| work());
}

/// As `command`, for a handler that does no arithmetic. Reading the floating-point control register is most of the
/// cost of a small command, so that is left out unless the command may lead to drawing or compiling geometry.
#[inline(never)]
pub(super) fn integer_command(info: &'static Command, handler: &mut dyn FnMut(&mut Context) -> GlResult) {
    // SAFETY: as in `command`.
    let Some(gl) = (unsafe { current::context().as_mut() }) else { return };
    if gl.is_compiling() || !(info.role == Role::State || gl.immediate.is_idle()) {
        return command(info, handler);
    }
    let outcome = catching(|| {
        gl.run_alone(info, handler);
        if gl.has_outdated_geometry() {
            let _floats = DefaultFloats::enter();
            gl.draw_waiting();
        }
    });
    conclude(gl, outcome);
}

#[inline(always)]
fn conclude(gl: &mut Context, outcome: Option<()>) {
    if outcome.is_none() {
        catching(|| gl.report(out_of_memory!("an internal error stopped the command")));
    }
    if gl.debug.has_deliveries() {
        deliver(gl.debug.take_deliveries());
    }
}

/// Tries the usual case of glBegin or glEnd, which needs no guard. Returns whether the call has been dealt with.
#[inline(always)]
pub(super) fn shortcut(attempt: impl FnOnce(&mut Immediate) -> bool) -> bool {
    // SAFETY: as in `command`.
    unsafe { current::context().as_mut() }.is_none_or(|gl| attempt(&mut gl.immediate))
}

/// Calls the program's debug callback. The context is no longer borrowed, so a callback that calls GL does no harm.
/// Nor does one that throws: this is outside `catching`, and the exported functions let exceptions through.
#[cold]
fn deliver(deliveries: Vec<Delivery>) {
    for Delivery { callback, user_data, message } in deliveries {
        let length = message.text.len() as i32;
        let mut text = message.text;
        text.push(0);
        let user_data = std::ptr::with_exposed_provenance(user_data);
        // SAFETY: the program supplied the callback for exactly this call, and the text ends with a zero.
        unsafe {
            callback(
                message.source,
                message.kind,
                message.id,
                message.severity,
                length,
                text.as_ptr().cast(),
                user_data,
            )
        };
    }
}

/// Runs a command that returns a value.
#[inline(always)]
pub(super) fn query<R>(info: &'static Command, mut handler: impl FnMut(&mut Context) -> GlResult<R>) -> Option<R> {
    let mut result = None;
    command(info, &mut |gl| handler(gl).map(|value| result = Some(value)));
    result
}

/// Sets a vertex attribute. The usual case neither allocates nor panics, and if the conversion is `exact` it does no
/// arithmetic either, so it skips the rest of the guard.
#[inline(always)]
pub(super) fn attribute(info: &'static Command, exact: bool, convert: impl Fn() -> Attribute + Copy) {
    #[cold]
    #[inline(never)]
    fn guarded(info: &'static Command, convert: impl Fn() -> Attribute) {
        command(info, &mut |gl| gl.set_attribute(convert()));
    }

    // SAFETY: as in `command`.
    let Some(gl) = (unsafe { current::context().as_mut() }) else { return };
    let is_plain = (exact || float_environment::is_default()) && gl.has_command(info);
    if !(is_plain && gl.immediate.try_attribute(convert())) {
        guarded(info, convert);
    }
}

#[cold]
#[inline(never)]
pub(super) fn null_argument(info: &'static Command) {
    command(info, &mut |_| Err(invalid_value!("a pointer is null")));
}
