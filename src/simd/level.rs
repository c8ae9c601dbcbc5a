//! The choice of instruction set, made once per process.

use std::sync::atomic::{AtomicU8, Ordering};

use super::Isa;
use super::pair::Baseline;

/// An instruction set that this processor has. Every level gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    avx2: bool,
}

const UNDECIDED: u8 = 0;
const BASELINE: u8 = 1;
const AVX2: u8 = 2;
static CHOSEN: AtomicU8 = AtomicU8::new(UNDECIDED);

impl Level {
    /// What every processor of the architecture has: SSE2 or NEON.
    pub const BASELINE: Level = Level { avx2: false };

    /// The widest that this processor has.
    pub fn best() -> Level {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        return Level {
            avx2: is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("f16c")
                && is_x86_feature_detected!("popcnt"),
        };
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        Level::BASELINE
    }

    /// The level in force: `best` unless `choose` was called.
    #[inline]
    pub fn current() -> Level {
        match CHOSEN.load(Ordering::Relaxed) {
            UNDECIDED => {
                Level::best().choose();
                Level::best()
            }
            chosen => Level { avx2: chosen == AVX2 },
        }
    }

    /// Puts this level in force for the whole process.
    pub fn choose(self) {
        CHOSEN.store(if self.avx2 { AVX2 } else { BASELINE }, Ordering::Relaxed);
    }

    #[inline]
    pub fn has_avx2(self) -> bool {
        self.avx2
    }

    pub fn name(self) -> &'static str {
        match self.avx2 {
            true => "AVX2",
            false if cfg!(any(target_arch = "x86", target_arch = "x86_64")) => "SSE2",
            false if cfg!(target_arch = "aarch64") => "NEON",
            false => "portable",
        }
    }
}

/// Work that is generic over the instruction set.
pub trait VectorCode {
    type Output;

    /// Mark the implementation `#[inline(always)]`.
    fn run<S: Isa>(self) -> Self::Output;
}

/// Runs `code` at `level`. This is the only way to an `Isa`, so code that has one may use its instructions.
#[inline(always)]
pub fn dispatch<C: VectorCode>(level: Level, code: C) -> C::Output {
    if level.has_avx2() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        return crate::outline!(super::avx2::Avx2, code.run::<super::avx2::Avx2>());
    }
    crate::outline!(Baseline, code.run::<Baseline>())
}

/// Runs plain loops compiled for the current level, for the optimiser to vectorise.
///
/// Only inlined code benefits: mark the closure and whatever it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorize<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if Level::current().has_avx2() {
        return crate::outline!(super::avx2::Avx2, work());
    }
    work()
}

/// `outline!` for modules that forbid `unsafe`. Mark the closure `#[inline(always)]`.
#[inline(always)]
pub fn outlined<S: Isa, R>(work: impl FnOnce() -> R) -> R {
    crate::outline!(S, work())
}

/// Evaluates an expression in a function of its own, compiled for the instruction set `$isa`.
///
/// The function is declared where the macro is used, so that modules compile in parallel.
#[macro_export]
macro_rules! outline {
    ($isa:ty, $work:expr) => {{
        #[cfg_attr(
            any(target_arch = "x86", target_arch = "x86_64"),
            target_feature(enable = "avx2,bmi1,bmi2,f16c,popcnt")
        )]
        unsafe fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // The compiler ignores `inline(never)` on a function with target features, but cannot inline one into this.
        #[inline(never)]
        fn apart<I: $crate::Isa, R>(work: impl FnOnce() -> R) -> R {
            // SAFETY: the AVX2 type is used only where the processor has these instructions.
            if I::IS_AVX2 { unsafe { with_avx2(work) } } else { work() }
        }
        apart::<$isa, _>(
            #[inline(always)]
            || $work,
        )
    }};
}
