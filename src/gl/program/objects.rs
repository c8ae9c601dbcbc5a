//! Shader and program objects, which share one set of names, and their lifetimes (2.1 §2.15.1, §2.15.2).

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};
use patina_shader::{StageKind, glsl};

use super::executable::Executable;
use crate::gl::prelude::*;
use crate::gl::{Label, NameTable};

pub struct ShaderObject {
    pub stage: StageKind,
    pub source: Option<Arc<Vec<u8>>>,
    /// From the last compilation, if it succeeded.
    pub compiled: Option<Arc<glsl::Shader>>,
    pub log: String,
    pub label: Label,
}

#[derive(Default)]
pub struct ProgramObject {
    pub attached: Vec<GLuint>,
    /// For the next link.
    pub options: glsl::LinkOptions,
    pub wants_binary: bool,
    /// GL_PROGRAM_BINARY_RETRIEVABLE_HINT as of the last link.
    pub wanted_binary: bool,
    /// From the last link, if it succeeded.
    pub executable: Option<Arc<Executable>>,
    pub validated: bool,
    pub log: String,
    pub label: Label,
}

pub enum Contents {
    Shader(ShaderObject),
    Program(ProgramObject),
}

pub struct Object {
    pub contents: Contents,
    pub is_deleted: bool,
    /// The programs that a shader is attached to, or the contexts and pipelines that use a program.
    holders: usize,
}

#[derive(Default)]
pub struct Objects(NameTable<Object>);

impl Objects {
    pub fn object(&mut self, name: GLuint) -> GlResult<&mut Object> {
        self.0.get_mut(name).ok_or_else(|| invalid_value!("{name} is neither a shader nor a program"))
    }

    pub fn shader(&mut self, name: GLuint) -> GlResult<&mut ShaderObject> {
        match &mut self.object(name)?.contents {
            Contents::Shader(shader) => Ok(shader),
            Contents::Program(_) => Err(invalid_operation!("{name} is a program, not a shader")),
        }
    }

    pub fn program(&mut self, name: GLuint) -> GlResult<&mut ProgramObject> {
        match &mut self.object(name)?.contents {
            Contents::Program(program) => Ok(program),
            Contents::Shader(_) => Err(invalid_operation!("{name} is a shader, not a program")),
        }
    }

    pub fn executable(&mut self, name: GLuint) -> GlResult<Arc<Executable>> {
        self.program(name)?.executable.clone().ok_or_else(|| invalid_operation!("program {name} is not linked"))
    }

    fn create(&mut self, contents: Contents) -> GlResult<GLuint> {
        let name = self.0.generate(1)?[0];
        self.0.get_or_insert_with(name, || Object { contents, is_deleted: false, holders: 0 })?;
        Ok(name)
    }

    fn delete(&mut self, name: GLuint) -> GlResult {
        self.object(name)?.is_deleted = true;
        self.remove_if_done(name);
        Ok(())
    }

    fn release(&mut self, name: GLuint) {
        self.0.get_mut(name).into_iter().for_each(|object| object.holders -= 1);
        self.remove_if_done(name);
    }

    /// A deleted object keeps its name until nothing holds it.
    fn remove_if_done(&mut self, name: GLuint) {
        if self.0.get(name).is_some_and(|object| object.is_deleted && object.holders == 0)
            && let Some(Object { contents: Contents::Program(program), .. }) = self.0.remove(name)
        {
            program.attached.into_iter().for_each(|shader| self.release(shader));
        }
    }
}

/// A context's or a pipeline's hold on a program. Dropping it locks the objects.
pub struct InUse {
    pub name: GLuint,
    /// It outlasts a failed link.
    pub executable: Arc<Executable>,
    objects: Arc<Mutex<Objects>>,
}

impl Drop for InUse {
    fn drop(&mut self) {
        self.objects.lock().release(self.name);
    }
}

impl Context {
    pub(super) fn objects(&self) -> MutexGuard<'_, Objects> {
        self.shared.programs.objects.lock()
    }

    pub fn create_shader(&mut self, kind: GLenum) -> GlResult<GLuint> {
        let stage = match kind {
            GL_VERTEX_SHADER if self.has(V2_0 | ARB_VERTEX_SHADER | ES2_0) => StageKind::Vertex,
            GL_FRAGMENT_SHADER if self.has(V2_0 | ARB_FRAGMENT_SHADER | ES2_0) => StageKind::Fragment,
            GL_GEOMETRY_SHADER if self.has(V3_2) => StageKind::Geometry,
            _ => return Err(invalid_enum!("{} is not a type of shader", Enum(kind))),
        };
        let shader = ShaderObject { stage, source: None, compiled: None, log: String::new(), label: Label::default() };
        self.objects().create(Contents::Shader(shader))
    }

    pub fn create_program(&mut self) -> GlResult<GLuint> {
        self.objects().create(Contents::Program(ProgramObject::default()))
    }

    pub fn is_shader(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.objects().shader(name).is_ok())
    }

    pub fn is_program(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.objects().program(name).is_ok())
    }

    pub fn delete_shader(&mut self, name: GLuint) -> GlResult {
        if name != 0 {
            self.objects().shader(name)?;
        }
        self.delete_object_arb(name)
    }

    pub fn delete_program(&mut self, name: GLuint) -> GlResult {
        if name != 0 {
            self.objects().program(name)?;
        }
        self.delete_object_arb(name)
    }

    pub fn delete_object_arb(&mut self, name: GLuint) -> GlResult {
        if name == 0 { Ok(()) } else { self.objects().delete(name) }
    }

    pub fn attach_shader(&mut self, program: GLuint, shader: GLuint) -> GlResult {
        let mut objects = self.objects();
        objects.program(program)?;
        let stage = objects.shader(shader)?.stage;
        if self.has(ES) {
            let others = objects.program(program)?.attached.clone();
            let has_one = others.into_iter().any(|other| objects.shader(other).is_ok_and(|other| other.stage == stage));
            require!(!has_one, invalid_operation, "program {program} already has a {stage} shader");
        }
        let attached = &mut objects.program(program)?.attached;
        require!(!attached.contains(&shader), invalid_operation, "shader {shader} is already attached");
        attached.push(shader);
        objects.object(shader)?.holders += 1;
        Ok(())
    }

    pub fn detach_shader(&mut self, program: GLuint, shader: GLuint) -> GlResult {
        let mut objects = self.objects();
        objects.program(program)?;
        objects.shader(shader)?;
        let attached = &mut objects.program(program)?.attached;
        require!(attached.contains(&shader), invalid_operation, "shader {shader} is not attached");
        attached.retain(|&other| other != shader);
        objects.release(shader);
        Ok(())
    }

    pub fn use_program(&mut self, name: GLuint) -> GlResult {
        self.require_no_capture()?;
        self.programs.in_use = if name == 0 { None } else { Some(self.hold_program(name)?) };
        self.changed(Dirty::PROGRAM)
    }

    pub(super) fn hold_program(&self, name: GLuint) -> GlResult<InUse> {
        let mut objects = self.objects();
        let executable = objects.executable(name)?;
        objects.object(name)?.holders += 1;
        Ok(InUse { name, executable, objects: self.shared.programs.objects.clone() })
    }
}
