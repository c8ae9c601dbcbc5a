//! The generated `gl*` functions.

use std::ffi::c_void;

pub use absent::*;
pub use implemented::*;

use super::proc_table::ProcTable;

#[allow(
    unused_unsafe,
    unused_imports,
    clippy::undocumented_unsafe_blocks,
    clippy::redundant_closure,
    reason = "generated"
)]
mod implemented {
    use crate::api::guard::{attribute, command, integer_command, null_argument, query, realign_stack, shortcut};
    use crate::api::memory::read_array;
    use crate::gl::types::*;
    use crate::gl::{Command, Context, Role};

    include!(concat!(env!("OUT_DIR"), "/entries.rs"));
}

/// The commands of versions and extensions that are not on offer.
mod absent {
    use super::TABLE;
    use crate::api::guard::{command, realign_stack};
    use crate::gl::{Command, Origin};

    /// Stands in for the command at `index` of the table, which no context has.
    #[inline(never)]
    extern "C-unwind" fn absent(index: u32) -> u64 {
        static ABSENT: Command = Command::internal("");
        realign_stack();
        command(&ABSENT, &mut |gl| {
            gl.report_absent(TABLE.name(index as usize), Origin::of_command(index as usize));
            Ok(())
        });
        0
    }

    include!(concat!(env!("OUT_DIR"), "/absent.rs"));
}

include!(concat!(env!("OUT_DIR"), "/gl_table.rs"));

/// The commands that an offered version or extension lists and that have no handler, one a line.
pub const UNIMPLEMENTED: &str = include_str!(concat!(env!("OUT_DIR"), "/unimplemented.txt"));
