//! Display lists (2.1 §5.4).
//!
//! A list never changes once glEndList has made it, so other contexts may run it while its name is given to another.
//! It holds closures for commands, whose errors come when they run, and meshes for whole primitives.

mod compiler;

use std::sync::Arc;

use compiler::Compiler;
use patina_render::Mesh;
use patina_shader::attribute::MATERIAL;

use super::prelude::*;
use super::range_table::RangeTable;
use super::vertex::{Attribute, Token};
use super::{Command, Label, Selector, require_headroom, try_vec};

pub const MAX_LIST_NESTING: usize = 64;
/// A list that calls itself twice would take 2^64 calls to finish. After the nesting limit has been met this often
/// under one outermost call, the remaining nested calls are ignored.
const MAX_REFUSALS: usize = 1024;

/// A name in use that has no list stands for an empty one.
pub type ListTable = RangeTable<List>;

type Action = Box<dyn Fn(&mut Context) -> GlResult + Send + Sync>;

enum Item {
    Command(&'static Command, Action),
    /// Immediate-mode calls that cannot be a mesh, since their meaning depends on what came before the list.
    Tokens(Vec<Token>),
    Primitives(Box<Primitives>),
}

struct Primitives {
    mesh: Arc<Mesh>,
    /// What they leave current.
    values: Vec<Attribute>,
    /// If materials change among them, those set beforehand. A vertex shader sees no others.
    first_materials: Option<Vec<Attribute>>,
}

#[derive(Default)]
pub struct List {
    items: Vec<Item>,
    pub label: Label,
}

#[derive(Default)]
pub struct Lists {
    /// Absent while a command of GL_COMPILE_AND_EXECUTE runs, so that its parts are not recorded again.
    compiler: Option<Box<Compiler>>,
    /// That of the command in progress, if it is one of direct state access and is being compiled.
    pub(super) selector: Option<Selector>,
    depth: usize,
    refusals: usize,
}

impl Lists {
    /// The name and the mode of the list being compiled, or zeros.
    pub fn open_list(&self) -> (GLuint, GLenum) {
        self.compiler.as_ref().map_or((0, 0), |compiler| (compiler.name, compiler.mode))
    }

    /// Fails if the list being compiled has a glBegin without its glEnd so far.
    pub(super) fn require_outside(&self) -> GlResult {
        let is_inside = self.compiler.as_ref().is_some_and(|compiler| compiler.is_inside_primitive());
        require!(!is_inside, invalid_operation, "it is not allowed between glBegin and glEnd");
        Ok(())
    }
}

/// Names the geometry of a list in error messages.
static COMPILED_GEOMETRY: Command = Command::internal("a display list's glBegin or glEnd");

impl Context {
    /// Whether a display list is being compiled.
    #[inline(always)]
    pub fn is_compiling(&self) -> bool {
        self.lists.compiler.is_some()
    }

    /// Records the command in progress if a list is being compiled, and executes it unless the mode is GL_COMPILE.
    #[inline]
    pub fn listable(&mut self, action: impl Fn(&mut Context) -> GlResult + Send + Sync + 'static) -> GlResult {
        if self.is_compiling() { self.record(Box::new(action)) } else { action(self) }
    }

    /// An error that is raised when the command in progress is executed, now or from a list.
    #[cold]
    pub fn listable_error(&mut self, error: GlError) -> GlResult {
        self.listable(move |_| Err(error.clone()))
    }

    #[cold]
    fn record(&mut self, action: Action) -> GlResult {
        let Some(mut compiler) = self.lists.compiler.take() else { return action(self) };
        let command = self.command;
        let action: Action = match self.lists.selector.take() {
            Some(selector) => Box::new(move |gl| gl.under(selector, &action)),
            None => action,
        };
        let executed = if compiler.mode == GL_COMPILE_AND_EXECUTE { action(self) } else { Ok(()) };
        compiler.add_command(command, action);
        self.lists.compiler = Some(compiler);
        executed
    }

    /// Reports that the command in progress came between glBegin and glEnd. In a list it will do so again.
    #[cold]
    pub(super) fn refuse(&mut self, error: GlError) {
        if let Err(error) = self.listable_error(error) {
            self.report(error);
        }
    }

    /// Returns whether the call is to be executed as well.
    #[inline(never)]
    pub(super) fn record_token(&mut self, token: Token) -> bool {
        let Some(compiler) = &mut self.lists.compiler else { return true };
        compiler.add_token(token);
        compiler.mode == GL_COMPILE_AND_EXECUTE
    }

    pub fn new_list(&mut self, name: GLuint, mode: GLenum) -> GlResult {
        require!(name != 0, invalid_value, "0 is not the name of a list");
        one_of(mode, &[GL_COMPILE, GL_COMPILE_AND_EXECUTE])?;
        require!(!self.is_compiling(), invalid_operation, "list {} is still being compiled", self.lists.open_list().0);
        self.lists.compiler = Some(Box::new(Compiler::new(name, mode, self.is_color_index())));
        self.immediate.is_diverted = true;
        Ok(())
    }

    pub fn end_list(&mut self) -> GlResult {
        self.immediate.is_diverted = false;
        let compiler = self.lists.compiler.take().ok_or_else(|| invalid_operation!("there was no glNewList"))?;
        let name = compiler.name;
        let list = List { items: compiler.finish()?, label: Label::default() };
        self.shared.lists.lock().insert(name, Arc::new(list));
        Ok(())
    }

    pub fn gen_lists(&mut self, count: GLsizei) -> GlResult<GLuint> {
        require!(count >= 0, invalid_value, "the range {count} is negative");
        require_headroom()?;
        Ok(self.shared.lists.lock().generate(count as u32))
    }

    pub fn delete_lists(&mut self, first: GLuint, count: GLsizei) -> GlResult {
        require!(count >= 0, invalid_value, "the range {count} is negative");
        self.shared.lists.lock().remove(first, count as u32);
        Ok(())
    }

    pub fn is_list(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.lists.lock().contains(name))
    }

    pub fn list_base(&mut self, base: GLuint) -> GlResult {
        self.state.list_base = base;
        Ok(())
    }

    pub fn call_list(&mut self, name: GLuint) -> GlResult {
        require!(name != 0, invalid_value, "0 is not the name of a list");
        self.execute_list(name);
        Ok(())
    }

    /// glCallLists.
    pub fn call_list_offsets(&mut self, offsets: &[GLuint]) -> GlResult {
        let base = self.state.list_base;
        offsets.iter().for_each(|&offset| self.execute_list(base.wrapping_add(offset)));
        Ok(())
    }

    fn execute_list(&mut self, name: GLuint) {
        if self.lists.depth == 0 {
            self.lists.refusals = 0;
        }
        if self.lists.depth >= MAX_LIST_NESTING || self.lists.refusals >= MAX_REFUSALS {
            self.lists.refusals += usize::from(self.lists.refusals < MAX_REFUSALS);
            return;
        }
        let Some(list) = self.shared.lists.lock().get(name) else { return };
        self.lists.depth += 1;
        for item in &list.items {
            match item {
                Item::Command(command, action) => self.run(command, action),
                Item::Tokens(tokens) => self.replay(tokens),
                Item::Primitives(primitives) => self.run(&COMPILED_GEOMETRY, |gl| gl.draw_compiled(primitives)),
            }
        }
        self.lists.depth -= 1;
    }

    #[inline(never)]
    fn replay(&mut self, tokens: &[Token]) {
        for &token in tokens {
            self.run(&COMPILED_GEOMETRY, |gl| gl.execute_token(token));
        }
    }

    /// The values can be set first, since the mesh has a stream for each one that its vertices do not all share.
    #[inline(never)]
    fn draw_compiled(&mut self, Primitives { mesh, values, first_materials }: &Primitives) -> GlResult {
        if !self.immediate.is_idle() {
            self.leave_geometry()?;
        }
        let set =
            |gl: &mut Context, values: &[Attribute]| values.iter().try_for_each(|&value| gl.execute_attribute(value));
        if let Some(first_materials) = first_materials
            && self.prepare_geometry().is_ok()
            && self.derived.has_vertex_shader()
        {
            let (others, materials) = values.split_at(values.partition_point(|value| value.slot < MATERIAL));
            return set(self, others)
                .and(set(self, first_materials))
                .and(self.draw_mesh(mesh))
                .and(set(self, materials));
        }
        set(self, values)?;
        self.draw_mesh(mesh)
    }
}

/// The bytes in each of glCallLists' offsets.
pub fn offset_bytes(kind: GLenum) -> GlResult<usize> {
    match kind {
        GL_BYTE | GL_UNSIGNED_BYTE => Ok(1),
        GL_SHORT | GL_UNSIGNED_SHORT | GL_2_BYTES => Ok(2),
        GL_3_BYTES => Ok(3),
        GL_INT | GL_UNSIGNED_INT | GL_FLOAT | GL_4_BYTES => Ok(4),
        _ => Err(invalid_enum!("{} is not a type of list offset", Enum(kind))),
    }
}

pub fn decode_offsets(kind: GLenum, bytes: &[u8]) -> GlResult<Vec<GLuint>> {
    use bytemuck::pod_read_unaligned as read;
    let elements = bytes.chunks_exact(offset_bytes(kind)?);
    let mut offsets = try_vec(elements.len())?;
    offsets.extend(elements.map(|bytes| match kind {
        GL_BYTE => read::<i8>(bytes) as u32,
        GL_SHORT => read::<i16>(bytes) as u32,
        GL_UNSIGNED_SHORT => read::<u16>(bytes).into(),
        GL_INT | GL_UNSIGNED_INT => read(bytes),
        GL_FLOAT => read::<f32>(bytes) as i64 as u32,
        _ => bytes.iter().fold(0, |offset, &byte| offset << 8 | u32::from(byte)),
    }));
    Ok(offsets)
}
