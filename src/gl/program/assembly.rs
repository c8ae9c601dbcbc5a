//! The objects and parameters of ARB_vertex_program and ARB_fragment_program.

use std::ffi::CString;
use std::sync::Arc;

use parking_lot::Mutex;
use patina_shader::arb::{self, MAX_ENVIRONMENT_PARAMETERS, MAX_LOCAL_PARAMETERS, Usage};
use patina_shader::{Stage, StageKind};

use crate::gl::direct::Work;
use crate::gl::prelude::*;
use crate::gl::try_copy;

/// Those never set are zero, and take no memory.
#[derive(Default)]
pub struct Parameters(Vec<[f32; 4]>);

impl Parameters {
    pub fn get(&self, index: usize) -> [f32; 4] {
        self.0.get(index).copied().unwrap_or_default()
    }

    fn set(&mut self, first: GLuint, values: &[[f32; 4]], limit: usize) -> GlResult {
        let end = (first as usize).saturating_add(values.len());
        require!(end <= limit, invalid_value, "the parameters from {first} on do not fit below {limit}");
        self.0.resize(self.0.len().max(end), [0.0; 4]);
        self.0[first as usize..end].copy_from_slice(values);
        Ok(())
    }

    fn value(&self, index: GLuint, limit: usize) -> GlResult<Value> {
        require!((index as usize) < limit, invalid_value, "the index {index} is not below {limit}");
        Ok(self.get(index as usize).into())
    }
}

#[derive(Default)]
pub struct Contents {
    source: Vec<u8>,
    usage: Usage,
    pub stage: Option<Arc<Stage>>,
    pub locals: Parameters,
}

pub struct AssemblyProgram {
    name: GLuint,
    kind: StageKind,
    pub contents: Mutex<Contents>,
}

impl AssemblyProgram {
    fn new(name: GLuint, kind: StageKind) -> Arc<AssemblyProgram> {
        Arc::new(AssemblyProgram { name, kind, contents: Mutex::default() })
    }
}

pub struct AssemblyTarget {
    pub enabled: bool,
    pub bound: Arc<AssemblyProgram>,
    pub environment: Parameters,
    default: Arc<AssemblyProgram>,
}

impl AssemblyTarget {
    pub fn new(kind: StageKind) -> AssemblyTarget {
        let default = AssemblyProgram::new(0, kind);
        AssemblyTarget { enabled: false, bound: default.clone(), environment: Parameters::default(), default }
    }
}

/// A resource's four names: its use, its native use, its limit and its native limit. Native figures are the same.
type Resource = ([GLenum; 4], fn(&Usage) -> usize);

#[rustfmt::skip]
const RESOURCES: [Resource; 5] = [
    ([GL_PROGRAM_INSTRUCTIONS_ARB, GL_PROGRAM_NATIVE_INSTRUCTIONS_ARB,
      GL_MAX_PROGRAM_INSTRUCTIONS_ARB, GL_MAX_PROGRAM_NATIVE_INSTRUCTIONS_ARB], |usage| usage.instructions),
    ([GL_PROGRAM_TEMPORARIES_ARB, GL_PROGRAM_NATIVE_TEMPORARIES_ARB,
      GL_MAX_PROGRAM_TEMPORARIES_ARB, GL_MAX_PROGRAM_NATIVE_TEMPORARIES_ARB], |usage| usage.temporaries),
    ([GL_PROGRAM_PARAMETERS_ARB, GL_PROGRAM_NATIVE_PARAMETERS_ARB,
      GL_MAX_PROGRAM_PARAMETERS_ARB, GL_MAX_PROGRAM_NATIVE_PARAMETERS_ARB], |usage| usage.parameters),
    ([GL_PROGRAM_ATTRIBS_ARB, GL_PROGRAM_NATIVE_ATTRIBS_ARB,
      GL_MAX_PROGRAM_ATTRIBS_ARB, GL_MAX_PROGRAM_NATIVE_ATTRIBS_ARB], |usage| usage.attributes),
    ([GL_PROGRAM_ADDRESS_REGISTERS_ARB, GL_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB,
      GL_MAX_PROGRAM_ADDRESS_REGISTERS_ARB, GL_MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB], |usage| usage.address_registers),
];

#[rustfmt::skip]
const FRAGMENT_RESOURCES: [Resource; 3] = [
    ([GL_PROGRAM_ALU_INSTRUCTIONS_ARB, GL_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB,
      GL_MAX_PROGRAM_ALU_INSTRUCTIONS_ARB, GL_MAX_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB], |usage| usage.alu_instructions),
    ([GL_PROGRAM_TEX_INSTRUCTIONS_ARB, GL_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB,
      GL_MAX_PROGRAM_TEX_INSTRUCTIONS_ARB, GL_MAX_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB], |usage| usage.texture_instructions),
    ([GL_PROGRAM_TEX_INDIRECTIONS_ARB, GL_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB,
      GL_MAX_PROGRAM_TEX_INDIRECTIONS_ARB, GL_MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB], |usage| usage.texture_indirections),
];

fn resource_figure(kind: StageKind, usage: &Usage, name: GLenum) -> Option<usize> {
    let (extra, limit): (&[Resource], _) = match kind {
        StageKind::Vertex => (&[], Usage::LIMIT),
        _ => (&FRAGMENT_RESOURCES, Usage { address_registers: 0, ..Usage::LIMIT }),
    };
    RESOURCES.iter().chain(extra).find_map(|(names, figure)| {
        let which = names.iter().position(|&known| known == name)?;
        Some(figure(if which < 2 { usage } else { &limit }))
    })
}

impl Context {
    fn assembly_kind(&self, target: GLenum) -> GlResult<StageKind> {
        match target {
            GL_VERTEX_PROGRAM_ARB if self.has(ARB_VERTEX_PROGRAM) => Ok(StageKind::Vertex),
            GL_FRAGMENT_PROGRAM_ARB if self.has(ARB_FRAGMENT_PROGRAM) => Ok(StageKind::Fragment),
            _ => Err(invalid_enum!("{} is not a program target", Enum(target))),
        }
    }

    fn assembly_target(&self, target: GLenum) -> GlResult<&AssemblyTarget> {
        Ok(&self.programs.assembly[self.assembly_kind(target)? as usize])
    }

    pub fn generate_assembly_programs(&self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.programs.assembly.lock().generate(count)
    }

    pub fn is_program_arb(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.programs.assembly.lock().get(name).is_some())
    }

    pub fn bind_program_arb(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let kind = self.assembly_kind(target)?;
        let named = self
            .shared
            .programs
            .assembly
            .lock()
            .object_to_bind(name, false, |name| AssemblyProgram::new(name, kind))?;
        let program = named.unwrap_or_else(|| self.programs.assembly[kind as usize].default.clone());
        require!(program.kind == kind, invalid_operation, "program {name} is a {} program", program.kind);
        self.programs.assembly[kind as usize].bound = program;
        self.changed(Dirty::PROGRAM)
    }

    /// Runs a command while this program is bound.
    pub(in crate::gl) fn with_assembly_program(&mut self, name: GLuint, target: GLenum, work: Work) -> GlResult {
        let place = self.assembly_kind(target)? as usize;
        let before = self.programs.assembly[place].bound.clone();
        self.bind_program_arb(target, name)?;
        let outcome = work(self);
        self.programs.assembly[place].bound = before;
        outcome
    }

    pub fn delete_assembly_programs(&mut self, names: &[GLuint]) -> GlResult {
        let mut table = self.shared.programs.assembly.lock();
        for program in names.iter().filter_map(|&name| table.remove(name)) {
            let target = &mut self.programs.assembly[program.kind as usize];
            if Arc::ptr_eq(&target.bound, &program) {
                target.bound = target.default.clone();
                self.dirty |= Dirty::PROGRAM;
            }
        }
        Ok(())
    }

    pub fn load_assembly(&mut self, target: GLenum, format: GLenum, source: &[u8]) -> GlResult {
        let program = self.assembly_target(target)?.bound.clone();
        require!(format == GL_PROGRAM_FORMAT_ASCII_ARB, invalid_enum, "{} is not a program format", Enum(format));
        let assembled = match arb::assemble(source, program.kind) {
            Ok(assembled) => assembled,
            Err(error) if error.out_of_memory => return Err(out_of_memory!("the assembler ran out")),
            Err(error) => {
                let sentence = error.describe(source);
                self.programs.error_position = error.offset as i32;
                self.programs.error_string = CString::new(sentence.as_str()).unwrap_or_default();
                return Err(invalid_operation!("{sentence}"));
            }
        };
        let mut contents = program.contents.lock();
        contents.source = try_copy(source)?;
        contents.usage = assembled.usage;
        contents.stage = Some(assembled.stage);
        self.programs.error_position = -1;
        self.programs.error_string = CString::default();
        self.changed(Dirty::PROGRAM)
    }

    pub fn assembly_source(&self, target: GLenum, name: GLenum) -> GlResult<Vec<u8>> {
        let program = &self.assembly_target(target)?.bound;
        require!(name == GL_PROGRAM_STRING_ARB, invalid_enum, "{} is not GL_PROGRAM_STRING_ARB", Enum(name));
        try_copy(&program.contents.lock().source)
    }

    pub fn assembly_parameter(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let program = &self.assembly_target(target)?.bound;
        let contents = program.contents.lock();
        Ok(match name {
            GL_PROGRAM_BINDING_ARB => program.name.into(),
            GL_PROGRAM_LENGTH_ARB => contents.source.len().into(),
            GL_PROGRAM_FORMAT_ARB => GL_PROGRAM_FORMAT_ASCII_ARB.into(),
            GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB => true.into(),
            GL_MAX_PROGRAM_ENV_PARAMETERS_ARB => MAX_ENVIRONMENT_PARAMETERS.into(),
            GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB => MAX_LOCAL_PARAMETERS.into(),
            _ => resource_figure(program.kind, &contents.usage, name)
                .ok_or_else(|| invalid_enum!("{} is not a parameter of a {} program", Enum(name), program.kind))?
                .into(),
        })
    }

    pub fn set_environment_parameters(&mut self, target: GLenum, first: GLuint, values: &[[f32; 4]]) -> GlResult {
        let kind = self.assembly_kind(target)?;
        self.programs.assembly[kind as usize].environment.set(first, values, MAX_ENVIRONMENT_PARAMETERS)?;
        self.changed(Dirty::UNIFORMS)
    }

    pub fn set_local_parameters(&mut self, target: GLenum, first: GLuint, values: &[[f32; 4]]) -> GlResult {
        self.assembly_target(target)?.bound.contents.lock().locals.set(first, values, MAX_LOCAL_PARAMETERS)?;
        self.changed(Dirty::UNIFORMS)
    }

    pub fn program_env_parameter_n_arb<T: Number>(&mut self, target: GLenum, index: GLuint, value: [T; 4]) -> GlResult {
        self.set_environment_parameters(target, index, &[value.map(T::to_f32)])
    }

    pub fn program_local_parameter_n_arb<T: Number>(
        &mut self,
        target: GLenum,
        index: GLuint,
        value: [T; 4],
    ) -> GlResult {
        self.set_local_parameters(target, index, &[value.map(T::to_f32)])
    }

    pub fn environment_parameter(&self, target: GLenum, index: GLuint) -> GlResult<Value> {
        self.assembly_target(target)?.environment.value(index, MAX_ENVIRONMENT_PARAMETERS)
    }

    pub fn local_parameter(&self, target: GLenum, index: GLuint) -> GlResult<Value> {
        self.assembly_target(target)?.bound.contents.lock().locals.value(index, MAX_LOCAL_PARAMETERS)
    }
}
