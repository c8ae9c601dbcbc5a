//! Shields our arithmetic from the program's traps, rounding mode and flush-to-zero setting.

/// While this lives, the thread has the default floating-point environment. Writing the control register is slow, so
/// that happens only if the program has changed it.
pub struct DefaultFloats(Option<registers::State>);

impl DefaultFloats {
    #[inline(always)]
    pub fn enter() -> DefaultFloats {
        let unusual = Some(registers::read()).filter(|&state| !registers::is_default(state));
        if unusual.is_some() {
            registers::write(registers::DEFAULT);
        }
        DefaultFloats(unusual)
    }
}

impl Drop for DefaultFloats {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(state) = self.0 {
            registers::write(state);
        }
    }
}

/// Whether arithmetic is safe as things stand.
#[inline(always)]
pub(super) fn is_default() -> bool {
    registers::is_default(registers::read())
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod registers {
    use std::arch::asm;

    /// MXCSR and, on 32-bit x86 where some conversions use the x87, its control word.
    pub type State = (u32, u16);
    /// Rounding to nearest, with denormals, and with every exception masked.
    pub const DEFAULT: State = (0x1f80, 0x037f);
    const STICKY_FLAGS: u32 = 0x3f;

    #[inline(always)]
    pub fn is_default((sse, x87): State) -> bool {
        (sse & !STICKY_FLAGS, x87) == DEFAULT
    }

    #[inline(always)]
    pub fn read() -> State {
        let (mut sse, mut x87) = DEFAULT;
        // SAFETY: each instruction stores a register in a local of its size.
        unsafe {
            asm!("stmxcsr [{}]", in(reg) &raw mut sse, options(nostack, preserves_flags));
            if cfg!(target_arch = "x86") {
                asm!("fnstcw [{}]", in(reg) &raw mut x87, options(nostack, preserves_flags));
            }
        }
        (sse, x87)
    }

    #[cold]
    pub fn write((sse, x87): State) {
        // SAFETY: the values are the defaults or came from `read`. Clearing the x87 flags first keeps one that we
        // raised from trapping once it is unmasked.
        unsafe {
            asm!("ldmxcsr [{}]", in(reg) &raw const sse, options(nostack));
            if cfg!(target_arch = "x86") {
                asm!("fnclex", "fldcw [{}]", in(reg) &raw const x87, options(nostack));
            }
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod registers {
    use std::arch::asm;

    /// FPCR.
    pub type State = u64;
    pub const DEFAULT: State = 0;

    #[inline(always)]
    pub fn is_default(state: State) -> bool {
        state == DEFAULT
    }

    #[inline(always)]
    pub fn read() -> State {
        let state;
        // SAFETY: reading FPCR has no effects.
        unsafe { asm!("mrs {}, fpcr", out(reg) state, options(nostack, preserves_flags)) };
        state
    }

    #[cold]
    pub fn write(state: State) {
        // SAFETY: the value is the default or came from `read`.
        unsafe { asm!("msr fpcr, {}", in(reg) state, options(nostack)) };
    }
}

/// Elsewhere the program's settings stay in force.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
mod registers {
    pub type State = u8;
    pub const DEFAULT: State = 0;

    pub fn is_default(_: State) -> bool {
        true
    }

    pub fn read() -> State {
        DEFAULT
    }

    pub fn write(_: State) {}
}
