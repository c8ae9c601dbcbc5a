//! Recording errors, and the debug log: stderr under PATINA_DEBUG, GL_KHR_debug and GL_ARB_debug_output.
//!
//! The program's callback is never called from here, where the context is borrowed. Its messages wait as `Delivery`s
//! until the command has ended.

mod filter;
mod label;

use std::collections::VecDeque;

use filter::Filter;
pub use filter::MessageClass;
pub use label::Labelled;
use label::MAX_LABEL_LENGTH;
use rustc_hash::FxHashSet;

use super::Origin;
use super::error::want_sentences;
use super::prelude::*;
use super::settings::{print_line, settings};

/// With the terminator.
const MAX_MESSAGE_LENGTH: usize = 4096;
const MAX_LOGGED_MESSAGES: usize = 64;
const MAX_GROUP_DEPTH: usize = 64;
/// One call of a display list can raise any number of errors. The callback hears of this many.
const MAX_DELIVERIES: usize = 1024;

const PROGRAM_SOURCES: [GLenum; 2] = [GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_SOURCE_THIRD_PARTY];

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
    output: bool,
    /// Only stored: messages always arrive before their command returns.
    synchronous: bool,
    pub callback: Option<DebugCallback>,
    pub user_data: usize,
    pub log: VecDeque<Message>,
    filter: Filter,
    /// For each pushed group, its message and the filter of the group around it.
    groups: Vec<(Message, Filter)>,
    deliveries: Vec<Delivery>,
    /// The absent commands that stderr has been told of.
    named_absent: FxHashSet<&'static str>,
}

impl DebugState {
    pub fn new(output: bool) -> DebugState {
        if output {
            want_sentences();
        }
        DebugState { output, ..Default::default() }
    }

    #[inline]
    pub fn has_deliveries(&self) -> bool {
        !self.deliveries.is_empty()
    }

    pub fn take_deliveries(&mut self) -> Vec<Delivery> {
        std::mem::take(&mut self.deliveries)
    }

    fn post(&mut self, mut message: Message) {
        if !self.output || !self.filter.allows(&message) {
            return;
        }
        message.text.truncate(MAX_MESSAGE_LENGTH - 1);
        match self.callback {
            Some(callback) if self.deliveries.len() < MAX_DELIVERIES => {
                self.deliveries.push(Delivery { callback, user_data: self.user_data, message });
            }
            None if self.log.len() < MAX_LOGGED_MESSAGES => self.log.push_back(message),
            _ => {}
        }
    }

    /// Posts one of our own sentences.
    fn say(&mut self, kind: GLenum, id: GLuint, severity: GLenum, text: String) {
        if settings().debug {
            print_line(&text);
        }
        self.post(Message { source: GL_DEBUG_SOURCE_API, kind, id, severity, text: text.into() });
    }
}

state_table! {
    pub(super) fn query(gl) {
        GL_MAX_DEBUG_MESSAGE_LENGTH if DEBUG_OUTPUT => MAX_MESSAGE_LENGTH,
        GL_MAX_DEBUG_LOGGED_MESSAGES if DEBUG_OUTPUT => MAX_LOGGED_MESSAGES,
        GL_DEBUG_LOGGED_MESSAGES if DEBUG_OUTPUT => gl.debug.log.len(),
        GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH if DEBUG_OUTPUT => gl.debug.log.front().map_or(0, |next| next.text.len() + 1),
        GL_MAX_DEBUG_GROUP_STACK_DEPTH if KHR_DEBUG => MAX_GROUP_DEPTH,
        GL_DEBUG_GROUP_STACK_DEPTH if KHR_DEBUG => gl.debug.groups.len() + 1,
        GL_MAX_LABEL_LENGTH if KHR_DEBUG => MAX_LABEL_LENGTH,
    }
}

capability_table! {
    pub(super) fn capability(gl) {
        GL_DEBUG_OUTPUT if KHR_DEBUG => (*{
            want_sentences();
            &mut gl.debug.output
        }),
        GL_DEBUG_OUTPUT_SYNCHRONOUS if DEBUG_OUTPUT => (gl.debug.synchronous),
    }
}

fn check_text(text: &[u8]) -> GlResult<Vec<u8>> {
    require!(text.len() < MAX_MESSAGE_LENGTH, invalid_value, "the message has {MAX_MESSAGE_LENGTH} bytes or more");
    Ok(text.into())
}

impl Context {
    /// Records an error of the command in progress. The error's code is the message's id.
    #[cold]
    pub fn report(&mut self, error: GlError) {
        self.raise(error.code());
        if self.is_debugging() {
            let text = format!("{} in {}: {}", Enum(error.code()), self.command.name, error.sentence());
            self.debug.say(GL_DEBUG_TYPE_ERROR, error.code(), GL_DEBUG_SEVERITY_HIGH, text);
        }
    }

    fn raise(&mut self, code: GLenum) {
        let is_reported = code == GL_OUT_OF_MEMORY || !self.profile.flags.contains(super::ContextFlags::NO_ERROR);
        if self.error == GL_NO_ERROR && is_reported {
            self.error = code;
        }
    }

    /// Records the call of a command that the context lacks. The log names each such command once.
    #[cold]
    pub fn report_absent(&mut self, name: &'static str, origin: Option<Origin>) {
        self.raise(GL_INVALID_OPERATION);
        if self.is_debugging() && self.debug.named_absent.insert(name) {
            let mut text = format!("GL_INVALID_OPERATION in {name}: it is not in this context's version or extensions");
            text.extend(origin.map(|origin| format!("; it belongs to {origin}")));
            self.debug.say(GL_DEBUG_TYPE_ERROR, GL_INVALID_OPERATION, GL_DEBUG_SEVERITY_HIGH, text);
        }
    }

    /// Whether a warning would be heard.
    pub fn is_debugging(&self) -> bool {
        self.debug.output || settings().debug
    }

    /// Logs something that is no error but is probably a mistake.
    pub fn warn(&mut self, sentence: std::fmt::Arguments) {
        if self.is_debugging() {
            self.debug.say(GL_DEBUG_TYPE_OTHER, 0, GL_DEBUG_SEVERITY_MEDIUM, sentence.to_string());
        }
    }

    pub fn insert_message(
        &mut self,
        source: GLenum,
        kind: GLenum,
        id: GLuint,
        severity: GLenum,
        text: &[u8],
    ) -> GlResult {
        let source = one_of(source, &PROGRAM_SOURCES)?;
        let kind = one_of(kind, &filter::KINDS)?;
        let severity = one_of(severity, &filter::SEVERITIES)?;
        self.debug.post(Message { source, kind, id, severity, text: check_text(text)? });
        Ok(())
    }

    pub fn control_messages(&mut self, class: MessageClass, ids: &[GLuint], enabled: bool) -> GlResult {
        self.debug.filter.control(class, ids, enabled)
    }

    pub fn push_group(&mut self, source: GLenum, id: GLuint, text: &[u8]) -> GlResult {
        let source = one_of(source, &PROGRAM_SOURCES)?;
        let text = check_text(text)?;
        require!(self.debug.groups.len() + 1 < MAX_GROUP_DEPTH, stack_overflow, "the stack of debug groups is full");
        let message =
            Message { source, kind: GL_DEBUG_TYPE_PUSH_GROUP, id, severity: GL_DEBUG_SEVERITY_NOTIFICATION, text };
        self.debug.groups.push((message.clone(), self.debug.filter.clone()));
        self.debug.post(message);
        Ok(())
    }

    pub fn pop_debug_group(&mut self) -> GlResult {
        let (message, filter) = self.debug.groups.pop().ok_or_else(|| stack_underflow!("no debug group was pushed"))?;
        self.debug.filter = filter;
        self.debug.post(Message { kind: GL_DEBUG_TYPE_POP_GROUP, ..message });
        Ok(())
    }
}
