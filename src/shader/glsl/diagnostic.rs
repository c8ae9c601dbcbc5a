//! Errors, and where in the source they are.

use std::fmt::{self, Write};

use crate::budget::Exhausted;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The source string number, which only `#line` changes.
    pub source: u32,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}({})", self.source, self.line, self.column)
    }
}

/// Why compiling or linking failed. It displays as a line of the information log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub position: Option<Position>,
    pub message: String,
    pub out_of_memory: bool,
}

pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

impl Diagnostic {
    pub fn new(position: impl Into<Option<Position>>, message: String) -> Box<Diagnostic> {
        Box::new(Diagnostic { position: position.into(), message, out_of_memory: false })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(position) = self.position {
            write!(f, "{position}: ")?;
        }
        writeln!(f, "error: {}", self.message)
    }
}

impl From<Exhausted> for Box<Diagnostic> {
    fn from(cause: Exhausted) -> Box<Diagnostic> {
        Box::new(Diagnostic { position: None, message: cause.to_string(), out_of_memory: cause == Exhausted::Memory })
    }
}

impl Exhausted {
    pub(super) fn at(self, position: Position) -> Box<Diagnostic> {
        let mut diagnostic = Box::<Diagnostic>::from(self);
        diagnostic.position = Some(position);
        diagnostic
    }
}

/// Lines for the information log.
#[derive(Debug, Default)]
pub struct Warnings(pub String);

impl Warnings {
    const MAX_BYTES: usize = 1 << 14;

    pub(super) fn add(&mut self, position: Position, message: fmt::Arguments) {
        if self.0.len() < Warnings::MAX_BYTES {
            // Writing to a string cannot fail.
            let _ = writeln!(self.0, "{position}: warning: {message}");
        }
    }
}

/// A `Diagnostic` at a position, or at `None`.
macro_rules! error {
    ($position:expr, $($message:tt)+) => {
        $crate::glsl::diagnostic::Diagnostic::new($position, format!($($message)+))
    };
}

/// Returns an error unless a rule holds.
macro_rules! require {
    ($rule:expr, $position:expr, $($message:tt)+) => {
        let holds: bool = $rule;
        if !holds {
            return Err($crate::glsl::diagnostic::error!($position, $($message)+));
        }
    };
}

pub(super) use {error, require};
