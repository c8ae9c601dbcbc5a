//! GLSL shaders and programs, ARB assembly programs, and ATI fragment shaders.
//!
//! A link makes an `Executable`, which has the uniforms' values and whose code never changes. A context or pipeline that
//! uses a program holds that, so it outlasts a failed link and deletion. Before a draw, `stages` joins each stage's code
//! to the uniforms, textures, buffers and other state that it reads.

mod assembly;
mod ati;
mod building;
mod executable;
mod limits;
mod objects;
mod pipelines;
mod queries;
mod resources;
mod shader_state;
mod stages;

use std::ffi::CString;
use std::sync::Arc;

use assembly::{AssemblyProgram, AssemblyTarget};
pub use executable::UniformValues;
use objects::{InUse, Objects};
use parking_lot::Mutex;
use patina_render::Shader;
pub use patina_shader::limits::MAX_VERTEX_ATTRIBS;
use patina_shader::{FeedbackLayout, GeometryLayout, StageKind};
use pipelines::Pipeline;
pub use queries::Kind;
pub use resources::{Active, Resource};

use super::prelude::*;
use super::{Label, NameTable};

#[derive(Default)]
pub struct SharedPrograms {
    objects: Arc<Mutex<Objects>>,
    assembly: Mutex<NameTable<Arc<AssemblyProgram>>>,
    ati: ati::SharedShaders,
}

pub struct ProgramState {
    /// GL_VERTEX_PROGRAM_TWO_SIDE. Changing it dirties `PROGRAM`.
    pub two_side: bool,
    /// GL_PROGRAM_ERROR_STRING_ARB.
    pub error_string: CString,
    error_position: i32,
    in_use: Option<InUse>,
    pipelines: NameTable<Pipeline>,
    /// It has no effect while a program is in use.
    bound_pipeline: GLuint,
    /// By `StageKind`.
    assembly: [AssemblyTarget; 2],
    ati: ati::AtiState,
    stages: [Option<stages::ActiveStage>; StageKind::COUNT],
    geometry_layout: Option<GeometryLayout>,
}

impl Default for ProgramState {
    fn default() -> ProgramState {
        ProgramState {
            two_side: false,
            error_string: CString::default(),
            error_position: -1,
            in_use: None,
            pipelines: NameTable::default(),
            bound_pipeline: 0,
            assembly: StageKind::BOTH.map(AssemblyTarget::new),
            ati: Default::default(),
            stages: Default::default(),
            geometry_layout: None,
        }
    }
}

impl ProgramState {
    /// The vertex stage as of the last `update_shaders`; none for fixed function.
    pub(super) fn vertex_shader(&self) -> Option<Shader> {
        self.stages[StageKind::Vertex as usize].as_ref().map(|active| active.shader.clone())
    }

    /// The fragment stage as of the last `update_shaders`; none for fixed function.
    pub(super) fn fragment_shader(&self) -> Option<Shader> {
        self.stages[StageKind::Fragment as usize].as_ref().map(|active| active.shader.clone())
    }

    /// The geometry stage as of the last `update_shaders`.
    pub fn geometry_shader(&self) -> Option<Shader> {
        self.stages[StageKind::Geometry as usize].as_ref().map(|active| active.shader.clone())
    }

    /// That stage's primitives.
    pub fn geometry_layout(&self) -> Option<GeometryLayout> {
        self.geometry_layout
    }

    /// What transform feedback would record with the programs that are in use now.
    pub fn feedback_layout(&self) -> Option<Arc<FeedbackLayout>> {
        self.linked_stages().ok()?.feedback
    }

    /// The name of the program whose outputs transform feedback would record, or 0.
    pub fn feedback_program(&self) -> GLuint {
        let pipeline = self.pipelines.get(self.bound_pipeline);
        self.in_use.as_ref().map_or_else(|| pipeline.map_or(0, Pipeline::last_vertex_program), |in_use| in_use.name)
    }

    fn current_name(&self) -> GLuint {
        self.in_use.as_ref().map_or(0, |in_use| in_use.name)
    }
}

/// This area's part of glGet.
pub(super) fn query(gl: &Context, name: GLenum) -> Option<Value> {
    bindings(gl, name).or_else(|| limits::query(gl, name)).or_else(|| ati::query(gl, name))
}

state_table! {
    fn bindings(gl) {
        GL_CURRENT_PROGRAM if V2_0 | ARB_SHADER_OBJECTS | ES2_0 => gl.programs.current_name(),
        GL_PROGRAM_PIPELINE_BINDING if ARB_SEPARATE_SHADER_OBJECTS => gl.programs.bound_pipeline,
        GL_PROGRAM_ERROR_POSITION_ARB if ASSEMBLY_PROGRAMS => gl.programs.error_position,
    }
}

capability_table! {
    /// This area's part of glEnable, glIsEnabled and glGet.
    pub(super) fn capability(gl) {
        GL_VERTEX_PROGRAM_ARB if ARB_VERTEX_PROGRAM => (gl.programs.assembly[0].enabled, PROGRAM),
        GL_FRAGMENT_PROGRAM_ARB if ARB_FRAGMENT_PROGRAM => (gl.programs.assembly[1].enabled, PROGRAM),
        GL_FRAGMENT_SHADER_ATI if ATI_FRAGMENT_SHADER => (gl.programs.ati.enabled, PROGRAM),
        GL_VERTEX_PROGRAM_TWO_SIDE if V2_0 | ARB_VERTEX_PROGRAM | ARB_VERTEX_SHADER => (gl.programs.two_side, PROGRAM),
    }
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {
    enables: Option<[bool; 4]>,
}

/// Saves what `mask` names, GL_ENABLE_BIT included.
pub(super) fn save(gl: &Context, mask: GLbitfield) -> Saved {
    let ProgramState { assembly: [vertex, fragment], ati, two_side, .. } = &gl.programs;
    Saved { enables: (mask & GL_ENABLE_BIT != 0).then_some([vertex.enabled, fragment.enabled, ati.enabled, *two_side]) }
}

/// Restores it, possibly into another context. The caller marks everything dirty.
pub(super) fn restore(gl: &mut Context, saved: Saved) {
    let ProgramState { assembly: [vertex, fragment], ati, two_side, .. } = &mut gl.programs;
    if let Some(enables) = saved.enables {
        [vertex.enabled, fragment.enabled, ati.enabled, *two_side] = enables;
    }
}

/// The label of the object of kind GL_SHADER, GL_PROGRAM or GL_PROGRAM_PIPELINE, if there is such an object.
pub(super) fn with_label(gl: &Context, kind: GLenum, name: GLuint, visit: &mut dyn FnMut(&Label)) -> Option<()> {
    if kind == GL_PROGRAM_PIPELINE {
        return gl.programs.pipelines.get(name).map(|pipeline| visit(&pipeline.label));
    }
    let mut objects = gl.objects();
    visit(if kind == GL_SHADER { &objects.shader(name).ok()?.label } else { &objects.program(name).ok()?.label });
    Some(())
}
