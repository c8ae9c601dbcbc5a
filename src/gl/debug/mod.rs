//! Recording errors, and the debug log: stderr under PATINA_DEBUG, and GL_KHR_debug.

use super::prelude::*;
use super::settings::{print_line, settings};

#[derive(Clone)]
pub struct Message {
    pub source: GLenum,
    pub kind: GLenum,
    pub id: GLuint,
    pub severity: GLenum,
    pub text: Vec<u8>,
}

/// A message on its way to the program's callback.
pub struct Delivery {
    pub callback: DebugCallback,
    pub user_data: usize,
    pub message: Message,
}

#[derive(Default)]
pub struct DebugState {
    pub output: bool,
    deliveries: Vec<Delivery>,
}

impl DebugState {
    pub fn new(output: bool) -> DebugState {
        DebugState { output, ..Default::default() }
    }

    #[inline]
    pub fn has_deliveries(&self) -> bool {
        !self.deliveries.is_empty()
    }

    pub fn take_deliveries(&mut self) -> Vec<Delivery> {
        std::mem::take(&mut self.deliveries)
    }
}

impl Context {
    /// Records an error of the command in progress.
    #[cold]
    pub fn report(&mut self, error: GlError) {
        if self.error == GL_NO_ERROR {
            self.error = error.code();
        }
        if settings().debug {
            print_line(&format!("{} in {}: {}", Enum(error.code()), self.command.name, error.sentence()));
        }
    }

    #[cold]
    pub fn report_absent(&mut self, name: &'static str) {
        self.report(invalid_operation!("{name} is not in this context's version or extensions"));
    }

    /// Whether a warning would be heard.
    pub fn is_debugging(&self) -> bool {
        self.debug.output || settings().debug
    }

    /// Logs something that is no error but is probably a mistake.
    pub fn warn(&mut self, sentence: std::fmt::Arguments) {
        if settings().debug {
            print_line(&sentence.to_string());
        }
    }
}
