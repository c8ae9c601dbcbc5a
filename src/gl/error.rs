//! GL errors. Each carries a sentence for the debug log, formatted only when someone may be listening.

use std::collections::TryReserveError;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use patina_image::OutOfMemory;

use super::types::GLenum;

pub type GlResult<T = ()> = Result<T, GlError>;

static WANTS_SENTENCES: AtomicBool = AtomicBool::new(false);

/// From now on, errors in every context have sentences.
pub(super) fn want_sentences() {
    WANTS_SENTENCES.store(true, Ordering::Relaxed);
}

/// Small enough to return in registers.
#[derive(Clone, Debug)]
pub struct GlError {
    code: std::num::NonZeroU32,
    sentence: Option<Box<Sentence>>,
}

#[derive(Clone, Debug)]
struct Sentence(String);

impl GlError {
    #[cold]
    #[inline(never)]
    pub fn new(code: GLenum, sentence: fmt::Arguments) -> GlError {
        let sentence = WANTS_SENTENCES.load(Ordering::Relaxed).then(|| Box::new(Sentence(sentence.to_string())));
        GlError { code: code.try_into().expect("GL_NO_ERROR is not an error"), sentence }
    }

    pub fn code(&self) -> GLenum {
        self.code.get()
    }

    pub fn sentence(&self) -> &str {
        self.sentence.as_ref().map_or("", |sentence| &sentence.0)
    }
}

macro_rules! error_macros {
    ($dollar:tt $($name:ident => $code:ident,)*) => {$(
        macro_rules! $name {
            ($dollar($dollar sentence:tt)*) => {
                $crate::gl::GlError::new($crate::gl::consts::$code, format_args!($dollar($dollar sentence)*))
            };
        }
        pub(crate) use $name;
    )*};
}

error_macros! { $
    invalid_enum => GL_INVALID_ENUM,
    invalid_value => GL_INVALID_VALUE,
    invalid_operation => GL_INVALID_OPERATION,
    invalid_framebuffer_operation => GL_INVALID_FRAMEBUFFER_OPERATION,
    out_of_memory => GL_OUT_OF_MEMORY,
    stack_overflow => GL_STACK_OVERFLOW,
    stack_underflow => GL_STACK_UNDERFLOW,
}

/// Returns an error unless a rule holds: `require!(width >= 0, invalid_value, "the width {width} is negative")`.
macro_rules! require {
    ($rule:expr, $error:ident, $($sentence:tt)*) => {
        match $rule {
            true => {}
            false => return Err($error!($($sentence)*)),
        }
    };
}
pub(crate) use require;

impl From<OutOfMemory> for GlError {
    fn from(_: OutOfMemory) -> GlError {
        out_of_memory!("an allocation failed")
    }
}

impl From<TryReserveError> for GlError {
    fn from(_: TryReserveError) -> GlError {
        OutOfMemory.into()
    }
}

/// Comes before making anything that lasts out of small allocations, which cannot fail by themselves.
#[inline]
pub fn require_headroom() -> GlResult {
    if crate::heap::has_headroom() { Ok(()) } else { Err(OutOfMemory.into()) }
}

/// An empty vector with room for `capacity` elements.
pub fn try_vec<T>(capacity: usize) -> GlResult<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    Ok(vector)
}

pub fn try_copy<T: Clone>(elements: &[T]) -> GlResult<Vec<T>> {
    let mut vector = try_vec(elements.len())?;
    vector.extend_from_slice(elements);
    Ok(vector)
}
