//! Queries of shader and program objects (3.3 §6.1.10).

use std::sync::Arc;

use patina_shader::{GeometryLayout, InputPrimitive, OutputPrimitive, StageKind};

use super::objects::{Contents, Object, Objects, ProgramObject, ShaderObject};
use super::resources::Resource;
use crate::gl::prelude::*;

/// What a command expects a name to stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Shader,
    Program,
    /// As the commands of ARB_shader_objects do.
    Either,
}

/// With the terminator.
fn longest(names: impl Iterator<Item = impl AsRef<str>>) -> Value {
    names.map(|name| name.as_ref().len() + 1).max().unwrap_or(0).into()
}

fn geometry_parameter(layout: Option<GeometryLayout>, parameter: GLenum) -> GlResult<Value> {
    let layout = layout.ok_or_else(|| invalid_operation!("the program is not linked with a geometry shader"))?;
    let name = match (parameter, layout.input, layout.output) {
        (GL_GEOMETRY_VERTICES_OUT, ..) => return Ok(layout.max_vertices.into()),
        (GL_GEOMETRY_INPUT_TYPE, InputPrimitive::Points, _) => GL_POINTS,
        (GL_GEOMETRY_INPUT_TYPE, InputPrimitive::Lines, _) => GL_LINES,
        (GL_GEOMETRY_INPUT_TYPE, InputPrimitive::LinesAdjacency, _) => GL_LINES_ADJACENCY,
        (GL_GEOMETRY_INPUT_TYPE, InputPrimitive::Triangles, _) => GL_TRIANGLES,
        (GL_GEOMETRY_INPUT_TYPE, InputPrimitive::TrianglesAdjacency, _) => GL_TRIANGLES_ADJACENCY,
        (.., OutputPrimitive::Points) => GL_POINTS,
        (.., OutputPrimitive::LineStrip) => GL_LINE_STRIP,
        (.., OutputPrimitive::TriangleStrip) => GL_TRIANGLE_STRIP,
    };
    Ok(name.into())
}

fn shader_parameter(shader: &ShaderObject, parameter: GLenum) -> Option<Value> {
    Some(match (parameter, shader.stage) {
        (GL_SHADER_TYPE, StageKind::Vertex) => GL_VERTEX_SHADER.into(),
        (GL_SHADER_TYPE, StageKind::Geometry) => GL_GEOMETRY_SHADER.into(),
        (GL_SHADER_TYPE, StageKind::Fragment) => GL_FRAGMENT_SHADER.into(),
        (GL_COMPILE_STATUS, _) => shader.compiled.is_some().into(),
        (GL_SHADER_SOURCE_LENGTH, _) => shader.source.as_ref().map_or(0, |source| source.len() + 1).into(),
        _ => return None,
    })
}

impl Objects {
    fn of_kind(&mut self, name: GLuint, kind: Kind) -> GlResult<&mut Object> {
        match kind {
            Kind::Shader => drop(self.shader(name)?),
            Kind::Program => drop(self.program(name)?),
            Kind::Either => {}
        }
        self.object(name)
    }
}

impl Object {
    fn log(&self) -> &str {
        match &self.contents {
            Contents::Shader(shader) => &shader.log,
            Contents::Program(program) => &program.log,
        }
    }
}

const PARAMETERS_OF_ONE_KIND: [GLenum; 10] = [
    GL_SHADER_TYPE,
    GL_COMPILE_STATUS,
    GL_SHADER_SOURCE_LENGTH,
    GL_LINK_STATUS,
    GL_VALIDATE_STATUS,
    GL_ATTACHED_SHADERS,
    GL_ACTIVE_UNIFORMS,
    GL_ACTIVE_UNIFORM_MAX_LENGTH,
    GL_ACTIVE_ATTRIBUTES,
    GL_ACTIVE_ATTRIBUTE_MAX_LENGTH,
];

impl Context {
    pub fn object_parameter(&self, name: GLuint, kind: Kind, parameter: GLenum) -> GlResult<Value> {
        let mut objects = self.objects();
        let object = objects.of_kind(name, kind)?;
        let value = match (parameter, &object.contents) {
            (GL_DELETE_STATUS, _) => Some(object.is_deleted.into()),
            (GL_INFO_LOG_LENGTH, _) => Some((object.log().len() + usize::from(!object.log().is_empty())).into()),
            (GL_OBJECT_TYPE_ARB, Contents::Shader(_)) if kind == Kind::Either => Some(GL_SHADER_OBJECT_ARB.into()),
            (GL_OBJECT_TYPE_ARB, Contents::Program(_)) if kind == Kind::Either => Some(GL_PROGRAM_OBJECT_ARB.into()),
            (_, Contents::Shader(shader)) => shader_parameter(shader, parameter),
            (_, Contents::Program(program)) => self.program_parameter(program, parameter)?,
        };
        value.ok_or_else(|| match kind == Kind::Either && PARAMETERS_OF_ONE_KIND.contains(&parameter) {
            true => invalid_operation!("{} belongs to the other kind of object", Enum(parameter)),
            false => invalid_enum!("{} is not a parameter of this object", Enum(parameter)),
        })
    }

    fn program_parameter(&self, program: &ProgramObject, parameter: GLenum) -> GlResult<Option<Value>> {
        let linked = program.executable.as_ref().map(|executable| &executable.linked);
        let names = |resource: Resource| resource.all(linked).map(|active| active.name);
        let blocks = linked.map_or(&[][..], |linked| &linked.blocks);
        let has_blocks = self.has(ARB_UNIFORM_BUFFER_OBJECT | ES3_0);
        let has_feedback = self.has(EXT_TRANSFORM_FEEDBACK | ES3_0);
        let has_binaries = self.has(ARB_GET_PROGRAM_BINARY | ES3_0);
        Ok(Some(match parameter {
            GL_LINK_STATUS => linked.is_some().into(),
            GL_VALIDATE_STATUS => program.validated.into(),
            GL_ATTACHED_SHADERS => program.attached.len().into(),
            GL_ACTIVE_UNIFORMS => linked.map_or(0, |linked| linked.uniforms.len()).into(),
            GL_ACTIVE_UNIFORM_MAX_LENGTH => longest(names(Resource::Uniform)),
            GL_ACTIVE_ATTRIBUTES => names(Resource::Attribute).count().into(),
            GL_ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(names(Resource::Attribute)),
            GL_ACTIVE_UNIFORM_BLOCKS if has_blocks => blocks.len().into(),
            GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH if has_blocks => longest(blocks.iter().map(|block| &block.name)),
            GL_TRANSFORM_FEEDBACK_VARYINGS if has_feedback => names(Resource::Captured).count().into(),
            GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH if has_feedback => longest(names(Resource::Captured)),
            GL_TRANSFORM_FEEDBACK_BUFFER_MODE if has_feedback => {
                let is_separate =
                    linked.map_or(program.options.captures_separately, |linked| linked.captures_separately);
                (if is_separate { GL_SEPARATE_ATTRIBS } else { GL_INTERLEAVED_ATTRIBS }).into()
            }
            GL_GEOMETRY_VERTICES_OUT | GL_GEOMETRY_INPUT_TYPE | GL_GEOMETRY_OUTPUT_TYPE if self.has(V3_2) => {
                geometry_parameter(linked.and_then(|linked| linked.stages.geometry), parameter)?
            }
            GL_PROGRAM_SEPARABLE if self.has(ARB_SEPARATE_SHADER_OBJECTS) => program.options.is_separable.into(),
            GL_PROGRAM_BINARY_RETRIEVABLE_HINT if has_binaries => program.wanted_binary.into(),
            GL_PROGRAM_BINARY_LENGTH if has_binaries => 0.into(),
            _ => return Ok(None),
        }))
    }

    pub fn info_log(&self, name: GLuint, kind: Kind) -> GlResult<String> {
        Ok(self.objects().of_kind(name, kind)?.log().into())
    }

    pub fn source_of(&self, shader: GLuint) -> GlResult<Arc<Vec<u8>>> {
        Ok(self.objects().shader(shader)?.source.clone().unwrap_or_default())
    }

    pub fn attached_shaders(&self, program: GLuint) -> GlResult<Vec<GLuint>> {
        Ok(self.objects().program(program)?.attached.clone())
    }

    pub fn get_handle_arb(&mut self, kind: GLenum) -> GlResult<GLuint> {
        require!(kind == GL_PROGRAM_OBJECT_ARB, invalid_enum, "{} is not GL_PROGRAM_OBJECT_ARB", Enum(kind));
        Ok(self.programs.current_name())
    }
}
