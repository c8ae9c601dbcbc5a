//! The calling thread's current context. It has no destructor, so GL calls still work from `atexit` handlers.

use crate::gl::Context;

/// Null if there is none.
#[inline(always)]
pub fn context() -> *mut Context {
    slot::get()
}

/// # Safety
/// Unless null, the context must stay valid until it is replaced, and nothing else may refer to it during a GL call.
pub unsafe fn set_context(context: *mut Context) {
    slot::set(context);
}

/// An initial-exec slot, which saves each call the `__tls_get_addr` that `thread_local!` costs in a shared library.
/// Under `dlopen`, glibc serves it from a reserve of about a kilobyte that must hold all our thread-local data.
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
mod slot {
    use std::arch::{asm, global_asm};

    use super::Context;

    global_asm!(
        ".pushsection .tbss.patina_current,\"awT\",@nobits",
        ".p2align 3",
        ".globl patina_current",
        ".hidden patina_current",
        "patina_current: .zero 8",
        ".popsection",
    );

    #[inline(always)]
    pub fn get() -> *mut Context {
        let address: usize;
        // SAFETY: this is the ABI's sequence for reading this thread's copy of the slot.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + patina_current@gottpoff]",
                "mov {0}, qword ptr fs:[{0}]",
                out(reg) address,
                options(pure, readonly, nostack, preserves_flags),
            );
        }
        std::ptr::with_exposed_provenance_mut(address)
    }

    pub fn set(context: *mut Context) {
        // SAFETY: this is the ABI's sequence for writing this thread's copy of the slot.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + patina_current@gottpoff]",
                "mov qword ptr fs:[{0}], {1}",
                out(reg) _,
                in(reg) context.expose_provenance(),
                options(nostack, preserves_flags),
            );
        }
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu")))]
mod slot {
    use std::cell::Cell;

    use super::Context;

    thread_local!(static CURRENT: Cell<*mut Context> = const { Cell::new(std::ptr::null_mut()) });

    #[inline(always)]
    pub fn get() -> *mut Context {
        CURRENT.get()
    }

    pub fn set(context: *mut Context) {
        CURRENT.set(context);
    }
}
