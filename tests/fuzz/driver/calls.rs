//! Making calls with random arguments, and trying again until some work.

use patina::gl::consts::*;

use super::Call;
use super::arguments::Arguments;
use super::table::{CALLS, glEnd, glGetError};

/// Most random arguments are wrong, so a call that fails is tried again: this often for GL_INVALID_ENUM, and a
/// twentieth as often for other errors.
pub const PATIENCE: usize = 600;

pub fn perform(call: &'static Call, mut patience: usize, arguments: &mut Arguments) {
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

/// Makes a random call of a command.
pub fn call(a: &mut Arguments, name: &str) {
    let index = CALLS.binary_search_by_key(&name, |call| call.name).expect("a command");
    a.start(&CALLS[index]);
    (CALLS[index].invoke)(a);
}

/// Looks for arguments that work for some of the commands whose names have `part`.
pub fn exercise(a: &mut Arguments, part: &str) {
    let calls = Vec::from_iter(a.calls.iter().copied().filter(|call| call.name.contains(part)));
    for _ in 0..if calls.is_empty() { 0 } else { 3 } {
        perform(a.pick(&calls), PATIENCE, a);
    }
}
