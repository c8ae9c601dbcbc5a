//! Compiling, linking and validating. The objects are not locked while the compiler works.

use std::sync::Arc;

use patina_shader::glsl::{self, Diagnostic};

use super::MAX_VERTEX_ATTRIBS;
use super::executable::{Executable, sampler_conflict};
use super::pipelines::Pipeline;
use crate::gl::prelude::*;

/// A failure goes to the information log, and is a GL error only if memory ran out.
fn outcome<T>(result: Result<T, Box<Diagnostic>>) -> (Option<T>, String, GlResult) {
    match result {
        Ok(value) => (Some(value), String::new(), Ok(())),
        Err(failure) if failure.out_of_memory => {
            (None, failure.to_string(), Err(out_of_memory!("the compiler ran out")))
        }
        Err(failure) => (None, failure.to_string(), Ok(())),
    }
}

impl Context {
    pub fn set_shader_source(&mut self, name: GLuint, source: Vec<u8>) -> GlResult {
        self.objects().shader(name)?.source = Some(Arc::new(source));
        Ok(())
    }

    pub fn compile_shader(&mut self, name: GLuint) -> GlResult {
        let (source, stage) = self.objects().shader(name).map(|shader| (shader.source.clone(), shader.stage))?;
        let result = match source {
            Some(source) => glsl::compile(&source, stage, if self.has(V2_1) { 120 } else { 110 }),
            None => Err(Diagnostic::new(None, "the shader has no source".into())),
        };
        let (compiled, errors, status) = outcome(result);
        self.log_build("shader", name, &errors);
        let mut objects = self.objects();
        let shader = objects.shader(name)?;
        shader.log = compiled.as_ref().map_or(errors, |compiled| compiled.warnings.0.clone());
        shader.compiled = compiled.map(Arc::new);
        status
    }

    pub fn bind_attribute_name(&mut self, program: GLuint, location: GLuint, name: &[u8]) -> GlResult {
        let mut objects = self.objects();
        let bindings = &mut objects.program(program)?.bindings;
        require!(!name.starts_with(b"gl_"), invalid_operation, "`{}` starts with gl_", name.escape_ascii());
        require!((location as usize) < MAX_VERTEX_ATTRIBS, invalid_value, "there is no generic attribute {location}");
        bindings.insert(crate::gl::try_copy(name)?, location as usize);
        Ok(())
    }

    pub fn program_parameteri(&mut self, name: GLuint, parameter: GLenum, value: GLint) -> GlResult {
        let mut objects = self.objects();
        let program = objects.program(name)?;
        require!(
            parameter == GL_PROGRAM_SEPARABLE,
            invalid_enum,
            "{} is not a parameter of a program",
            Enum(parameter)
        );
        require!(matches!(value, 0 | 1), invalid_value, "{value} is neither GL_TRUE nor GL_FALSE");
        program.is_separable = value == 1;
        Ok(())
    }

    /// glCreateShaderProgramv.
    pub fn program_from_source(&mut self, kind: GLenum, source: Vec<u8>) -> GlResult<GLuint> {
        let shader = self.create_shader(kind)?;
        let program = self.create_program().and_then(|program| match self.build_separable(program, shader, source) {
            Ok(()) => Ok(program),
            Err(error) => self.delete_program(program).and(Err(error)),
        });
        self.delete_shader(shader).and(program)
    }

    fn build_separable(&mut self, program: GLuint, shader: GLuint, source: Vec<u8>) -> GlResult {
        self.set_shader_source(shader, source)?;
        self.compile_shader(shader)?;
        self.objects().program(program)?.is_separable = true;
        let (compiled, log) =
            self.objects().shader(shader).map(|shader| (shader.compiled.is_some(), shader.log.clone()))?;
        if compiled {
            self.attach_shader(program, shader)?;
            self.link_program(program)?;
            self.detach_shader(program, shader)?;
        }
        self.objects().program(program)?.log += &log;
        Ok(())
    }

    pub fn link_program(&mut self, name: GLuint) -> GlResult {
        let mut objects = self.objects();
        let program = objects.program(name)?;
        let (attached, bindings, is_separable) =
            (program.attached.clone(), program.bindings.clone(), program.is_separable);
        let compiled = |shader: GLuint| {
            let compiled = objects.shader(shader).ok().and_then(|shader| shader.compiled.clone());
            compiled.ok_or_else(|| Diagnostic::new(None, format!("shader {shader} is not compiled")))
        };
        let shaders: Result<Vec<_>, _> = attached.into_iter().map(compiled).collect();
        drop(objects);

        let linked = shaders.and_then(|shaders| {
            glsl::link(&shaders.iter().map(Arc::as_ref).collect::<Vec<_>>(), &bindings, is_separable)
        });
        let (linked, errors, status) = outcome(linked);
        self.log_build("program", name, &errors);
        let executable = linked.map(|linked| Arc::new(Executable::new(linked)));
        if let Some(executable) = &executable {
            let in_pipelines = self.programs.pipelines.objects_mut().flat_map(Pipeline::holds);
            for hold in self.programs.in_use.iter_mut().chain(in_pipelines).filter(|hold| hold.name == name) {
                hold.executable = executable.clone();
                self.dirty |= Dirty::PROGRAM;
            }
        }
        let mut objects = self.objects();
        let program = objects.program(name)?;
        (program.executable, program.log, program.validated) = (executable, errors, false);
        status
    }

    pub fn validate_program(&mut self, name: GLuint) -> GlResult {
        let mut objects = self.objects();
        let program = objects.program(name)?;
        let obstacle = match &program.executable {
            Some(executable) => sampler_conflict([executable]),
            None => Some("the program is not linked".into()),
        };
        program.validated = obstacle.is_none();
        // After a failed link, the log already says more.
        if program.executable.is_some() || program.log.is_empty() {
            program.log = obstacle.map(|obstacle| format!("error: {obstacle}\n")).unwrap_or_default();
        }
        Ok(())
    }

    /// Many programs never read an information log, so the debug log gets a copy.
    fn log_build(&mut self, kind: &str, name: GLuint, errors: &str) {
        if !errors.is_empty() {
            self.warn(format_args!("{kind} {name}: {}", errors.trim_end()));
        }
    }
}
