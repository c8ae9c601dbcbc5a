//! Queries of shader and program objects (2.1 §6.1.14).

use std::sync::Arc;

use patina_shader::glsl::{SamplerType, Shape, Type};
use patina_shader::{Scalar, StageKind, Target};

use super::objects::{Contents, Object, Objects, ProgramObject};
use crate::gl::prelude::*;

/// What a command expects a name to stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Shader,
    Program,
    /// As the commands of ARB_shader_objects do.
    Either,
}

/// What glGetActiveUniform and glGetActiveAttrib return.
pub struct Active {
    pub name: String,
    pub size: GLint,
    pub ty: GLenum,
}

impl Active {
    fn new(name: &str, ty: &Type) -> Active {
        let name = if ty.array_length().is_some() { format!("{name}[0]") } else { name.into() };
        Active { name, size: ty.array_length().unwrap_or(1) as GLint, ty: type_enumerant(ty.element()) }
    }
}

fn type_enumerant(ty: &Type) -> GLenum {
    const FLOATS: [[GLenum; 4]; 4] = [
        [GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4],
        [GL_NONE, GL_FLOAT_MAT2, GL_FLOAT_MAT2X3, GL_FLOAT_MAT2X4],
        [GL_NONE, GL_FLOAT_MAT3X2, GL_FLOAT_MAT3, GL_FLOAT_MAT3X4],
        [GL_NONE, GL_FLOAT_MAT4X2, GL_FLOAT_MAT4X3, GL_FLOAT_MAT4],
    ];
    match *ty {
        Type::Basic(Shape { scalar, columns, rows }) => {
            let by_rows = match scalar {
                Scalar::Float => FLOATS[usize::from(columns) - 1],
                Scalar::Int => [GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4],
                Scalar::Uint => [GL_UNSIGNED_INT, GL_UNSIGNED_INT_VEC2, GL_UNSIGNED_INT_VEC3, GL_UNSIGNED_INT_VEC4],
                Scalar::Bool => [GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4],
            };
            by_rows[usize::from(rows) - 1]
        }
        Type::Sampler(SamplerType { target, shadow }) => match (target, shadow) {
            (Target::OneD, false) => GL_SAMPLER_1D,
            (Target::OneD, true) => GL_SAMPLER_1D_SHADOW,
            (Target::TwoD, false) => GL_SAMPLER_2D,
            (Target::TwoD, true) => GL_SAMPLER_2D_SHADOW,
            (Target::Rectangle, false) => GL_SAMPLER_2D_RECT_ARB,
            (Target::Rectangle, true) => GL_SAMPLER_2D_RECT_SHADOW_ARB,
            (Target::ThreeD, _) => GL_SAMPLER_3D,
            (Target::Cube, _) => GL_SAMPLER_CUBE,
            (Target::OneDArray, false) => GL_SAMPLER_1D_ARRAY,
            (Target::OneDArray, true) => GL_SAMPLER_1D_ARRAY_SHADOW,
            (Target::TwoDArray, false) => GL_SAMPLER_2D_ARRAY,
            (Target::TwoDArray, true) => GL_SAMPLER_2D_ARRAY_SHADOW,
            (Target::CubeArray, false) => GL_SAMPLER_CUBE_MAP_ARRAY,
            (Target::CubeArray, true) => GL_SAMPLER_CUBE_MAP_ARRAY_SHADOW,
            (Target::Buffer, _) => GL_SAMPLER_BUFFER,
            (Target::Multisample, _) => GL_SAMPLER_2D_MULTISAMPLE,
            (Target::MultisampleArray, _) => GL_SAMPLER_2D_MULTISAMPLE_ARRAY,
        },
        Type::Void | Type::Struct(_) | Type::Array(..) => GL_NONE,
    }
}

impl ProgramObject {
    fn uniforms(&self) -> impl Iterator<Item = (&str, &Type)> {
        self.executable.iter().flat_map(|executable| &executable.linked.uniforms).map(|u| (u.name.as_str(), &u.ty))
    }

    fn attributes(&self) -> impl Iterator<Item = (&str, &Type)> {
        self.executable.iter().flat_map(|executable| &executable.linked.attributes).map(|a| (a.name.as_str(), &a.ty))
    }
}

/// With the terminator.
fn longest_name<'a>(variables: impl Iterator<Item = (&'a str, &'a Type)>) -> usize {
    variables.map(|(name, ty)| Active::new(name, ty).name.len() + 1).max().unwrap_or(0)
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
        Ok(match (parameter, &object.contents) {
            (GL_DELETE_STATUS, _) => object.is_deleted.into(),
            (GL_INFO_LOG_LENGTH, _) => (object.log().len() + usize::from(!object.log().is_empty())).into(),
            (GL_OBJECT_TYPE_ARB, Contents::Shader(_)) if kind == Kind::Either => GL_SHADER_OBJECT_ARB.into(),
            (GL_OBJECT_TYPE_ARB, Contents::Program(_)) if kind == Kind::Either => GL_PROGRAM_OBJECT_ARB.into(),
            (GL_SHADER_TYPE, Contents::Shader(shader)) if shader.stage == StageKind::Vertex => GL_VERTEX_SHADER.into(),
            (GL_SHADER_TYPE, Contents::Shader(_)) => GL_FRAGMENT_SHADER.into(),
            (GL_COMPILE_STATUS, Contents::Shader(shader)) => shader.compiled.is_some().into(),
            (GL_SHADER_SOURCE_LENGTH, Contents::Shader(shader)) => {
                shader.source.as_ref().map_or(0, |s| s.len() + 1).into()
            }
            (GL_LINK_STATUS, Contents::Program(program)) => program.executable.is_some().into(),
            (GL_VALIDATE_STATUS, Contents::Program(program)) => program.validated.into(),
            (GL_PROGRAM_SEPARABLE, Contents::Program(program)) if self.has(ARB_SEPARATE_SHADER_OBJECTS) => {
                program.is_separable.into()
            }
            (GL_ATTACHED_SHADERS, Contents::Program(program)) => program.attached.len().into(),
            (GL_ACTIVE_UNIFORMS, Contents::Program(program)) => program.uniforms().count().into(),
            (GL_ACTIVE_UNIFORM_MAX_LENGTH, Contents::Program(program)) => longest_name(program.uniforms()).into(),
            (GL_ACTIVE_ATTRIBUTES, Contents::Program(program)) => program.attributes().count().into(),
            (GL_ACTIVE_ATTRIBUTE_MAX_LENGTH, Contents::Program(program)) => longest_name(program.attributes()).into(),
            _ if kind == Kind::Either && PARAMETERS_OF_ONE_KIND.contains(&parameter) => {
                return Err(invalid_operation!("{} belongs to the other kind of object", Enum(parameter)));
            }
            _ => return Err(invalid_enum!("{} is not a parameter of this object", Enum(parameter))),
        })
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

    pub fn active_uniform(&self, program: GLuint, index: GLuint) -> GlResult<Active> {
        let found =
            self.objects().program(program)?.uniforms().nth(index as usize).map(|(name, ty)| Active::new(name, ty));
        found.ok_or_else(|| invalid_value!("program {program} has no active uniform {index}"))
    }

    pub fn active_attribute(&self, program: GLuint, index: GLuint) -> GlResult<Active> {
        let found =
            self.objects().program(program)?.attributes().nth(index as usize).map(|(name, ty)| Active::new(name, ty));
        found.ok_or_else(|| invalid_value!("program {program} has no active attribute {index}"))
    }

    pub fn uniform_location(&self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let executable = self.objects().executable(program)?;
        Ok(str::from_utf8(name)
            .ok()
            .and_then(|name| executable.uniform_location(name))
            .map_or(-1, |location| location as GLint))
    }

    pub fn attribute_location(&self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let executable = self.objects().executable(program)?;
        let attribute = executable.linked.attributes.iter().find(|attribute| attribute.name.as_bytes() == name);
        Ok(attribute.and_then(|attribute| attribute.location).map_or(-1, |location| location as GLint))
    }

    pub fn uniform_value(&self, program: GLuint, location: GLint) -> GlResult<Value> {
        self.objects().executable(program)?.uniform_value(location)
    }

    pub fn get_handle_arb(&mut self, kind: GLenum) -> GlResult<GLuint> {
        require!(kind == GL_PROGRAM_OBJECT_ARB, invalid_enum, "{} is not GL_PROGRAM_OBJECT_ARB", Enum(kind));
        Ok(self.programs.current_name())
    }
}
