//! The context, and the checks common to all commands.
//!
//! A context is current in one thread at a time. The window system makes it, gives it surfaces with `set_surfaces`, and
//! calls `submit` before it touches their images. Every command goes through `run`, which deals with the vertices that
//! are waiting, as the command's `Role` asks, and records its error.

use std::sync::Arc;

use parking_lot::Mutex;
use patina_render::{Failure, Renderer};

use super::prelude::*;
use super::profile::{COMMAND_COUNT, Offer};
use super::state::State;
use super::state::stack::Stacks;
use super::validate::Derived;
use super::{
    Api, Config, ContextFlags, NameTable, Profile, Surface, buffer, debug, feedback, framebuffer, list, pixel, program,
    query, texture, transform_feedback, vertex,
};

/// What the registry says of a command.
pub struct Command {
    pub name: &'static str,
    /// Its place among the registry's commands.
    pub index: u16,
    pub role: Role,
}

/// What a command has to do with the vertices that are waiting to be drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It adds to them, and checks for itself whether it is between glBegin and glEnd.
    Geometry,
    /// It only reads or sets plain state. They go on waiting, unless it makes something dirty.
    State,
    /// They are drawn first.
    Other,
}

impl Command {
    /// Stands for work that the window system asks for.
    pub const WINDOW_SYSTEM: Command = Command::internal("the window system");

    /// Work that is no command of the API, and that every context allows.
    pub const fn internal(name: &'static str) -> Command {
        Command { name, index: COMMAND_COUNT as u16, role: Role::Geometry }
    }
}

/// The objects of a share group.
#[derive(Default)]
pub struct Shared {
    pub buffers: Mutex<NameTable<Arc<buffer::Buffer>>>,
    pub lists: Mutex<list::ListTable>,
    pub syncs: Mutex<NameTable<super::sync::Fence>>,
    pub changes: super::sharing::ChangeCount,
    pub textures: texture::SharedTextures,
    pub samplers: texture::SharedSamplers,
    pub framebuffers: framebuffer::SharedFramebuffers,
    pub programs: program::SharedPrograms,
}

#[derive(Default)]
pub struct ContextOptions {
    /// Decides between RGBA and colour-index mode, and the first draw and read buffers.
    pub config: Config,
    pub share: Option<Arc<Shared>>,
    pub profile: Profile,
}

pub struct Context {
    pub immediate: vertex::Immediate,
    pub profile: Profile,
    offer: Offer,
    pub config: Config,
    /// The state that has changed since the renderer was last told.
    pub dirty: Dirty,
    /// The command in progress.
    pub command: &'static Command,
    pub(super) error: GLenum,

    pub state: State,
    pub stacks: Stacks,
    pub arrays: vertex::arrays::Arrays,
    pub maps: vertex::evaluator::Maps,
    pub queries: query::Queries,
    pub transform_feedback: transform_feedback::TransformFeedback,
    pub buffers: buffer::Bindings,
    pub lists: list::Lists,
    pub feedback: feedback::Feedback,
    pub debug: debug::DebugState,
    pub textures: texture::TextureState,
    pub pixels: pixel::PixelState,
    pub framebuffers: framebuffer::FramebufferState,
    pub programs: program::ProgramState,
    pub shared: Arc<Shared>,

    pub draw_surface: Option<Arc<dyn Surface>>,
    pub read_surface: Option<Arc<dyn Surface>>,
    /// Whether the draw surface's front buffer has drawing that the window system has not been told of.
    pub front_changed: bool,
    /// What the window system wants done once the command in progress holds nothing. It may not return.
    pub after_command: Option<fn()>,
    /// What the handle of an EGLImage stands for.
    pub find_egl_image: fn(usize) -> Option<texture::SharedImage>,
    has_had_surface: bool,
    pub(super) derived: Derived,
    pub renderer: Renderer,
}

impl Context {
    pub fn new(options: ContextOptions) -> Box<Context> {
        // Sets the reserve aside while there is memory for it.
        crate::heap::has_headroom();
        let shared = options.share.unwrap_or_default();
        let mut state = State::default();
        if options.profile.api == Api::Es {
            state.start_with_reflections();
        }
        Box::new(Context {
            immediate: Default::default(),
            profile: options.profile,
            offer: Offer::new(&options.profile),
            config: options.config,
            dirty: Dirty::all(),
            command: &Command::WINDOW_SYSTEM,
            error: GL_NO_ERROR,
            state,
            stacks: Default::default(),
            arrays: Default::default(),
            maps: Default::default(),
            queries: Default::default(),
            transform_feedback: Default::default(),
            buffers: Default::default(),
            lists: Default::default(),
            feedback: Default::default(),
            debug: debug::DebugState::new(options.profile.flags.contains(ContextFlags::DEBUG)),
            textures: Default::default(),
            pixels: Default::default(),
            framebuffers: framebuffer::FramebufferState::new(&options.config, options.profile.api),
            programs: Default::default(),
            shared,
            draw_surface: None,
            read_surface: None,
            front_changed: false,
            after_command: None,
            find_egl_image: |_| None,
            has_had_surface: false,
            derived: Default::default(),
            renderer: Renderer::default(),
        })
    }

    /// Whether the context has any of these versions or extensions.
    #[inline(always)]
    pub fn has(&self, features: Features) -> bool {
        self.offer.features.has(features)
    }

    #[inline(always)]
    pub fn features(&self) -> Features {
        self.offer.features
    }

    #[inline(always)]
    pub fn has_command(&self, command: &Command) -> bool {
        self.offer.has_command(command.index)
    }

    /// False if the registry says that this core or ES context has no enumerant of that value.
    #[inline(always)]
    pub fn knows(&self, name: GLenum) -> bool {
        self.offer.has_enumerant(name)
    }

    /// As `knows`, for an argument that is one.
    #[inline]
    pub fn require_known(&self, name: GLenum) -> GlResult {
        require!(self.knows(name), invalid_enum, "{} is not in this API or profile", Enum(name));
        Ok(())
    }

    #[inline(always)]
    pub fn is_core(&self) -> bool {
        self.profile.api == Api::Core
    }

    /// Whether the render mode is GL_SELECT or GL_FEEDBACK.
    pub fn is_capturing(&self) -> bool {
        self.feedback.mode != GL_RENDER
    }

    pub fn is_color_index(&self) -> bool {
        self.config.index_bits != 0
    }

    /// Runs a command, from the program or from a display list, and records its error.
    #[inline(always)]
    pub fn run(&mut self, command: &'static Command, handler: impl FnOnce(&mut Context) -> GlResult) {
        self.run_alone(command, handler);
        if command.role == Role::State && self.has_outdated_geometry() {
            self.draw_waiting();
        }
    }

    /// Whether state has changed behind the waiting vertices. The renderer still has the state that they need.
    #[inline(always)]
    pub fn has_outdated_geometry(&self) -> bool {
        !self.immediate.is_idle() && !self.dirty.is_empty() && !self.immediate.is_inside_primitive()
    }

    /// As `run`, but leaves outdated geometry for the caller to draw.
    #[inline(always)]
    pub fn run_alone(&mut self, command: &'static Command, handler: impl FnOnce(&mut Context) -> GlResult) {
        self.command = command;
        if !self.has_command(command) {
            return self.report_absent(command.name, None);
        }
        let meets_geometry = !self.immediate.is_idle() && command.role != Role::Geometry;
        let ready = match command.role {
            _ if !meets_geometry => Ok(()),
            Role::State => self.immediate.require_outside(),
            _ => self.leave_geometry(),
        };
        if let Err(error) = ready {
            return self.refuse(error);
        }
        if let Err(error) = handler(self) {
            self.report(error);
        }
    }

    pub fn get_error(&mut self) -> GlResult<GLenum> {
        if let Some(failure) = self.renderer.take_failure() {
            let cause = if failure == Failure::Panic { "met an internal error" } else { "ran out of memory" };
            self.report(out_of_memory!("earlier drawing {cause}, and some of it was dropped"));
        }
        Ok(std::mem::replace(&mut self.error, GL_NO_ERROR))
    }

    pub fn flush(&mut self) -> GlResult {
        self.renderer.flush();
        if std::mem::take(&mut self.front_changed)
            && let Some(surface) = self.draw_surface.clone()
        {
            surface.show_front(self);
        }
        Ok(())
    }

    pub fn finish(&mut self) -> GlResult {
        self.renderer.finish();
        self.draw_surface.as_ref().inspect(|surface| surface.wait_until_shown());
        self.flush()
    }

    /// Hands all pending geometry to the renderer. The window system calls this before it uses a surface's images.
    pub fn submit(&mut self) {
        self.run(&Command::WINDOW_SYSTEM, Context::flush_geometry);
    }

    /// Finishes the drawing on the old surfaces and changes to new ones, or to none.
    pub fn set_surfaces(&mut self, draw: Option<Arc<dyn Surface>>, read: Option<Arc<dyn Surface>>) {
        self.submit();
        self.run(&Command::WINDOW_SYSTEM, Context::finish);
        if let Some(surface) = &draw
            && !std::mem::replace(&mut self.has_had_surface, true)
        {
            self.state.fit_to_surface(surface.size());
        }
        self.draw_surface = draw;
        self.read_surface = read;
        // The old surface's memory is freed now, and changes that other contexts made to shared objects are seen.
        self.renderer.set_target(Default::default());
        self.dirty = Dirty::all();
    }
}
