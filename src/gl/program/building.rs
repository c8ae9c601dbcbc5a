//! Compiling, linking and validating. The objects are not locked while the compiler works.

use std::sync::Arc;

use patina_shader::glsl::{self, Diagnostic, Extensions, Language, Linked};
use patina_shader::limits::{MAX_CAPTURE_BUFFERS, MAX_DRAW_BUFFERS, MAX_DUAL_SOURCE_DRAW_BUFFERS};

use super::MAX_VERTEX_ATTRIBS;
use super::executable::{Executable, sampler_conflict};
use super::pipelines::Pipeline;
use crate::gl::prelude::*;
use crate::gl::{settings, try_copy};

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

    fn language(&self) -> Language {
        let es_versions = [(ES3_0 | ARB_ES3_COMPATIBILITY, 300), (ES2_0 | ARB_ES2_COMPATIBILITY, 100)];
        let es_version = es_versions.into_iter().find(|&(features, _)| self.has(features));
        Language {
            desktop_version: if self.has(ES) { 0 } else { self.language_version().into() },
            es_version: es_version.map_or(0, |(_, version)| version),
            has_compatibility: self.has(COMPATIBILITY),
            extensions: Extensions::among(self.profile.extensions().map(|extension| extension.name)),
            is_lenient: settings().quirks.lenient_shaders,
        }
    }

    /// The compiler keeps nothing between shaders.
    pub fn release_shader_compiler(&mut self) -> GlResult {
        Ok(())
    }

    pub fn compile_shader(&mut self, name: GLuint) -> GlResult {
        let (source, stage) = self.objects().shader(name).map(|shader| (shader.source.clone(), shader.stage))?;
        let result = match source {
            Some(source) => glsl::compile(&source, stage, &self.language()),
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
        let bindings = &mut objects.program(program)?.options.attribute_locations;
        require!(!name.starts_with(b"gl_"), invalid_operation, "`{}` starts with gl_", name.escape_ascii());
        require!((location as usize) < MAX_VERTEX_ATTRIBS, invalid_value, "there is no generic attribute {location}");
        bindings.insert(try_copy(name)?, location as usize);
        Ok(())
    }

    pub fn bind_output_name(&mut self, program: GLuint, location: GLuint, index: GLuint, name: &[u8]) -> GlResult {
        let mut objects = self.objects();
        let bindings = &mut objects.program(program)?.options.output_locations;
        require!(!name.starts_with(b"gl_"), invalid_operation, "`{}` starts with gl_", name.escape_ascii());
        require!(index <= 1, invalid_value, "the index {index} is neither 0 nor 1");
        let limit = if index == 0 { MAX_DRAW_BUFFERS } else { MAX_DUAL_SOURCE_DRAW_BUFFERS };
        require!((location as usize) < limit, invalid_value, "there is no colour {location} of index {index}");
        bindings.insert(try_copy(name)?, (location as usize, index as usize));
        Ok(())
    }

    /// glTransformFeedbackVaryings.
    pub fn choose_captured(&mut self, program: GLuint, names: &[&[u8]], mode: GLenum) -> GlResult {
        let is_known = matches!(mode, GL_INTERLEAVED_ATTRIBS | GL_SEPARATE_ATTRIBS);
        require!(is_known, invalid_enum, "{} is not a mode of transform feedback", Enum(mode));
        let fits = mode == GL_INTERLEAVED_ATTRIBS || names.len() <= MAX_CAPTURE_BUFFERS;
        require!(fits, invalid_value, "at most {MAX_CAPTURE_BUFFERS} outputs can be captured separately");
        let mut objects = self.objects();
        let options = &mut objects.program(program)?.options;
        options.captured = names.iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
        options.captures_separately = mode == GL_SEPARATE_ATTRIBS;
        Ok(())
    }

    pub fn program_parameteri(&mut self, name: GLuint, parameter: GLenum, value: GLint) -> GlResult {
        let mut objects = self.objects();
        let program = objects.program(name)?;
        let flag = match parameter {
            GL_PROGRAM_SEPARABLE if self.has(ARB_SEPARATE_SHADER_OBJECTS) => &mut program.options.is_separable,
            GL_PROGRAM_BINARY_RETRIEVABLE_HINT if self.has(ARB_GET_PROGRAM_BINARY | ES3_0) => &mut program.wants_binary,
            _ => return Err(invalid_enum!("{} is not a parameter of a program", Enum(parameter))),
        };
        require!(matches!(value, 0 | 1), invalid_value, "{value} is neither GL_TRUE nor GL_FALSE");
        *flag = value == 1;
        Ok(())
    }

    /// glProgramBinary. Like a link that fails, it loses the last one, so that the program builds from source again.
    pub fn refuse_binary(&mut self, name: GLuint, format: GLenum, length: GLsizei) -> GlResult {
        let mut objects = self.objects();
        let program = objects.program(name)?;
        require!(length >= 0, invalid_value, "the length {length} is negative");
        program.executable = None;
        program.log = "error: there are no formats of program binaries\n".into();
        Err(invalid_enum!("{} is not a format of program binaries, as there are none", Enum(format)))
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
        self.objects().program(program)?.options.is_separable = true;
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
        self.require_no_capture_from(name)?;
        let mut objects = self.objects();
        let program = objects.program(name)?;
        let attached = program.attached.clone();
        let options = program.options.clone();
        let compiled = |shader: GLuint| {
            let compiled = objects.shader(shader).ok().and_then(|shader| shader.compiled.clone());
            compiled.ok_or_else(|| Diagnostic::new(None, format!("shader {shader} is not compiled")))
        };
        let shaders: Result<Vec<_>, _> = attached.into_iter().map(compiled).collect();
        drop(objects);

        let linked = shaders.and_then(|shaders| {
            self.require_stages(glsl::link(&shaders.iter().map(Arc::as_ref).collect::<Vec<_>>(), &options)?)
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
        program.executable = executable;
        program.log = errors;
        program.validated = false;
        program.wanted_binary = program.wants_binary;
        status
    }

    /// Only the compatibility profile has fixed function to stand in for a stage.
    fn require_stages(&self, linked: Linked) -> Result<Linked, Box<Diagnostic>> {
        let count = linked.stages.code.iter().flatten().count();
        match count {
            0 if !self.has(COMPATIBILITY) => Err(Diagnostic::new(None, "the program has no shaders".into())),
            1 if self.has(ES) => Err(Diagnostic::new(None, "the program needs a vertex and a fragment shader".into())),
            _ => Ok(linked),
        }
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
