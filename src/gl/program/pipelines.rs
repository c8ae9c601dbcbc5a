//! Program pipeline objects (GL_ARB_separate_shader_objects), and the choice between them and glUseProgram.

use std::sync::Arc;

use patina_shader::StageKind;
use patina_shader::glsl::{Diagnostic, Stages};

use super::ProgramState;
use super::executable::{Executable, Sources, sampler_conflict};
use super::objects::InUse;
use crate::gl::Label;
use crate::gl::prelude::*;

/// By `StageKind`.
const STAGE_BITS: [GLbitfield; StageKind::COUNT] =
    [GL_VERTEX_SHADER_BIT, GL_FRAGMENT_SHADER_BIT, GL_GEOMETRY_SHADER_BIT];

#[derive(Default)]
pub struct Pipeline {
    /// By `StageKind`.
    stages: [Option<InUse>; StageKind::COUNT],
    /// The one that glUniform changes.
    active: Option<InUse>,
    validated: bool,
    log: String,
    pub label: Label,
}

fn name_of(hold: &Option<InUse>) -> GLuint {
    hold.as_ref().map_or(0, |hold| hold.name)
}

impl Pipeline {
    pub fn holds(&mut self) -> impl Iterator<Item = &mut InUse> {
        self.stages.iter_mut().chain([&mut self.active]).flatten()
    }

    /// A program that was linked again may have lost the stage.
    fn executable_for(&self, kind: StageKind) -> Option<&Arc<Executable>> {
        let executable = &self.stages[kind as usize].as_ref()?.executable;
        executable.linked.stages.code[kind as usize].is_some().then_some(executable)
    }

    fn sources(&self) -> Sources<'_> {
        let mut sources = Sources::default();
        StageKind::ALL.into_iter().for_each(|kind| sources[kind as usize] = self.executable_for(kind));
        sources
    }

    pub fn last_vertex_program(&self) -> GLuint {
        let kind =
            if self.executable_for(StageKind::Geometry).is_some() { StageKind::Geometry } else { StageKind::Vertex };
        name_of(&self.stages[kind as usize])
    }

    fn obstacle(&self) -> Option<String> {
        let of_program = |InUse { name, executable, .. }: &InUse| {
            if !executable.linked.is_separable {
                return Some(format!("program {name} was linked again without GL_PROGRAM_SEPARABLE"));
            }
            let mut stages = executable.linked.stages.code.iter().zip(&self.stages);
            let is_split = stages.any(|(code, stage)| code.is_some() && name_of(stage) != *name);
            is_split.then(|| format!("the pipeline uses only some of the stages of program {name}"))
        };
        let of_order = || match StageKind::ALL.map(|kind| self.executable_for(kind)) {
            [None, Some(_), _] => Some("the pipeline has a geometry stage but no vertex stage".into()),
            [Some(vertex), Some(geometry), Some(fragment)] if Arc::ptr_eq(vertex, fragment) => {
                (!Arc::ptr_eq(vertex, geometry))
                    .then(|| "the geometry stage lies between two stages of another program".into())
            }
            _ => None,
        };
        let of_samplers = || sampler_conflict(self.sources().into_iter().flatten());
        self.stages.iter().flatten().find_map(of_program).or_else(of_order).or_else(of_samplers)
    }

    fn linked_stages(&self) -> Result<Stages, Box<Diagnostic>> {
        if let Some(obstacle) = self.obstacle() {
            return Err(Diagnostic::new(None, obstacle));
        }
        let sources = self.sources();
        match StageKind::ALL.into_iter().rev().find_map(|kind| sources[kind as usize]) {
            Some(last) if sources.iter().flatten().all(|source| Arc::ptr_eq(source, last)) => {
                Ok(last.linked.stages.clone())
            }
            Some(last) => last.joined_to(sources),
            None => Ok(Stages::default()),
        }
    }
}

impl ProgramState {
    /// The program that glUniform changes.
    pub(super) fn active_executable(&self) -> Option<&Arc<Executable>> {
        let hold = self.in_use.as_ref().or_else(|| self.pipelines.get(self.bound_pipeline)?.active.as_ref());
        hold.map(|hold| &hold.executable)
    }

    /// The program whose uniforms a stage reads.
    pub(super) fn executable_for(&self, kind: StageKind) -> Option<&Arc<Executable>> {
        match &self.in_use {
            Some(in_use) => Some(&in_use.executable),
            None => self.pipelines.get(self.bound_pipeline)?.executable_for(kind),
        }
    }

    /// The GLSL stages to draw with, or why they cannot run.
    pub(super) fn linked_stages(&self) -> GlResult<Stages> {
        if let Some(InUse { executable, .. }) = &self.in_use {
            return match sampler_conflict([executable]) {
                Some(conflict) => Err(invalid_operation!("{conflict}")),
                None => Ok(executable.linked.stages.clone()),
            };
        }
        match self.pipelines.get(self.bound_pipeline).map_or(Ok(Stages::default()), Pipeline::linked_stages) {
            Ok(stages) => Ok(stages),
            Err(failure) if failure.out_of_memory => Err(out_of_memory!("the compiler ran out")),
            Err(failure) => Err(invalid_operation!("the pipeline cannot run: {}", failure.to_string().trim_end())),
        }
    }

    /// A generated name gets its object when a command first uses it.
    fn pipeline(&mut self, name: GLuint) -> GlResult<&mut Pipeline> {
        require!(self.pipelines.is_reserved(name), invalid_operation, "{name} is not a program pipeline");
        self.pipelines.get_or_insert_with(name, Pipeline::default)
    }
}

impl Context {
    pub fn generate_pipelines(&mut self, count: GLsizei, with_objects: bool) -> GlResult<Vec<GLuint>> {
        let pipelines = &mut self.programs.pipelines;
        if with_objects { pipelines.create(count, |_| Pipeline::default()) } else { pipelines.generate(count) }
    }

    pub fn delete_pipeline(&mut self, name: GLuint) -> GlResult {
        self.programs.pipelines.remove(name);
        if name == self.programs.bound_pipeline { self.bind_program_pipeline(0) } else { Ok(()) }
    }

    pub fn is_program_pipeline(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.programs.pipelines.get(name).is_some())
    }

    pub fn bind_program_pipeline(&mut self, name: GLuint) -> GlResult {
        self.require_no_capture()?;
        if name != 0 {
            // Binding is when links that other contexts have made take effect.
            for hold in self.programs.pipeline(name)?.holds() {
                if let Some(latest) = self.shared.programs.objects.lock().program(hold.name)?.executable.clone() {
                    hold.executable = latest;
                }
            }
        }
        self.programs.bound_pipeline = name;
        self.changed(Dirty::PROGRAM)
    }

    pub fn use_program_stages(&mut self, pipeline: GLuint, bits: GLbitfield, program: GLuint) -> GlResult {
        self.programs.pipeline(pipeline)?;
        if pipeline == self.programs.bound_pipeline {
            self.require_no_capture()?;
        }
        let geometry_bit = if self.has(V3_2) { GL_GEOMETRY_SHADER_BIT } else { 0 };
        let are_known =
            bits == GL_ALL_SHADER_BITS || bits & !(GL_VERTEX_SHADER_BIT | GL_FRAGMENT_SHADER_BIT | geometry_bit) == 0;
        require!(are_known, invalid_value, "{bits:#x} has bits that are not stages");
        let mut present = [false; StageKind::COUNT];
        if program != 0 {
            let executable = self.objects().executable(program)?;
            require!(
                executable.linked.is_separable,
                invalid_operation,
                "program {program} was not linked as separable"
            );
            present = executable.linked.stages.code.each_ref().map(Option::is_some);
        }
        // All holds come first, since letting go of the old one may be the end of a deleted program.
        let holds = present.into_iter().map(|is_present| is_present.then(|| self.hold_program(program)).transpose());
        let holds = holds.collect::<GlResult<Vec<_>>>()?;
        let stages = &mut self.programs.pipeline(pipeline)?.stages;
        for ((stage, hold), bit) in stages.iter_mut().zip(holds).zip(STAGE_BITS) {
            if bits & bit != 0 {
                *stage = hold;
            }
        }
        self.changed(Dirty::PROGRAM)
    }

    pub fn active_shader_program(&mut self, pipeline: GLuint, program: GLuint) -> GlResult {
        let hold = (program != 0).then(|| self.hold_program(program)).transpose()?;
        self.programs.pipeline(pipeline)?.active = hold;
        Ok(())
    }

    pub fn validate_program_pipeline(&mut self, name: GLuint) -> GlResult {
        let pipeline = self.programs.pipeline(name)?;
        let failure = pipeline.linked_stages().err();
        pipeline.validated = failure.is_none();
        pipeline.log = failure.map(|failure| failure.to_string()).unwrap_or_default();
        Ok(())
    }

    pub fn pipeline_parameter(&mut self, name: GLuint, parameter: GLenum) -> GlResult<Value> {
        let has_geometry = self.has(V3_2);
        let Pipeline { stages: [vertex, fragment, geometry], active, validated, log, .. } =
            &*self.programs.pipeline(name)?;
        Ok(match parameter {
            GL_ACTIVE_PROGRAM => name_of(active).into(),
            GL_VERTEX_SHADER => name_of(vertex).into(),
            GL_FRAGMENT_SHADER => name_of(fragment).into(),
            GL_GEOMETRY_SHADER if has_geometry => name_of(geometry).into(),
            GL_VALIDATE_STATUS => (*validated).into(),
            GL_INFO_LOG_LENGTH => (log.len() + usize::from(!log.is_empty())).into(),
            _ => return Err(invalid_enum!("{} is not a parameter of a program pipeline", Enum(parameter))),
        })
    }

    pub fn pipeline_log(&self, name: GLuint) -> GlResult<&str> {
        let pipelines = &self.programs.pipelines;
        require!(pipelines.is_reserved(name), invalid_value, "{name} is not a program pipeline");
        Ok(pipelines.get(name).map_or("", |pipeline| &pipeline.log))
    }
}
