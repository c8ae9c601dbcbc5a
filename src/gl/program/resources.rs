//! The attributes, uniforms, blocks and outputs of a linked program, by index and by name (3.3 §2.11, §3.9.2).

use std::sync::Arc;

use patina_shader::glsl::{BlockMember, FragmentOutput, Linked, SamplerType, Shape, Type, Uniform, split_subscript};
use patina_shader::{SamplerKind, Scalar, StageKind};

use super::executable::Executable;
use crate::gl::prelude::*;

/// A list of a program's variables.
#[derive(Clone, Copy, Debug)]
pub enum Resource {
    Attribute,
    Uniform,
    Captured,
}

/// What glGetActiveUniform and its kin return.
pub struct Active {
    pub name: String,
    pub size: GLint,
    pub ty: GLenum,
}

impl Active {
    fn new(name: &str, ty: &Type) -> Active {
        Active { name: name.into(), size: ty.array_length().unwrap_or(1) as GLint, ty: type_enumerant(ty.element()) }
    }

    /// Only among uniforms does an array's name have a subscript.
    fn of_uniform(Uniform { name, ty, active_length, .. }: &Uniform) -> Active {
        let name = if ty.array_length().is_some() { &format!("{name}[0]") } else { name };
        Active { size: *active_length as GLint, ..Active::new(name, ty) }
    }
}

impl Resource {
    fn get(self, linked: &Linked, index: usize) -> Option<Active> {
        match self {
            Resource::Attribute => linked.attributes.get(index).map(|each| Active::new(&each.name, &each.ty)),
            Resource::Uniform => linked.uniforms.get(index).map(Active::of_uniform),
            Resource::Captured => linked.captured.get(index).map(|each| Active::new(&each.name, &each.ty)),
        }
    }

    pub(super) fn all(self, linked: Option<&Linked>) -> impl Iterator<Item = Active> {
        (0..).map_while(move |index| self.get(linked?, index))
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
        Type::Sampler(sampler) => sampler_enumerant(sampler),
        Type::Void | Type::Struct(_) | Type::Array(..) => GL_NONE,
    }
}

#[rustfmt::skip]
fn sampler_enumerant(SamplerType { target, shadow, texel }: SamplerType) -> GLenum {
    let [float, compared, int, uint] = match target {
        SamplerKind::OneD => [GL_SAMPLER_1D, GL_SAMPLER_1D_SHADOW, GL_INT_SAMPLER_1D, GL_UNSIGNED_INT_SAMPLER_1D],
        SamplerKind::TwoD => [GL_SAMPLER_2D, GL_SAMPLER_2D_SHADOW, GL_INT_SAMPLER_2D, GL_UNSIGNED_INT_SAMPLER_2D],
        SamplerKind::ThreeD => [GL_SAMPLER_3D, GL_NONE, GL_INT_SAMPLER_3D, GL_UNSIGNED_INT_SAMPLER_3D],
        SamplerKind::External => [GL_SAMPLER_EXTERNAL_OES; 4],
        SamplerKind::Cube => [GL_SAMPLER_CUBE, GL_SAMPLER_CUBE_SHADOW, GL_INT_SAMPLER_CUBE, GL_UNSIGNED_INT_SAMPLER_CUBE],
        SamplerKind::Rectangle =>
            [GL_SAMPLER_2D_RECT, GL_SAMPLER_2D_RECT_SHADOW, GL_INT_SAMPLER_2D_RECT, GL_UNSIGNED_INT_SAMPLER_2D_RECT],
        SamplerKind::OneDArray =>
            [GL_SAMPLER_1D_ARRAY, GL_SAMPLER_1D_ARRAY_SHADOW, GL_INT_SAMPLER_1D_ARRAY, GL_UNSIGNED_INT_SAMPLER_1D_ARRAY],
        SamplerKind::TwoDArray =>
            [GL_SAMPLER_2D_ARRAY, GL_SAMPLER_2D_ARRAY_SHADOW, GL_INT_SAMPLER_2D_ARRAY, GL_UNSIGNED_INT_SAMPLER_2D_ARRAY],
        SamplerKind::CubeArray => [
            GL_SAMPLER_CUBE_MAP_ARRAY, GL_SAMPLER_CUBE_MAP_ARRAY_SHADOW,
            GL_INT_SAMPLER_CUBE_MAP_ARRAY, GL_UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
        ],
        SamplerKind::Buffer => [GL_SAMPLER_BUFFER, GL_NONE, GL_INT_SAMPLER_BUFFER, GL_UNSIGNED_INT_SAMPLER_BUFFER],
        SamplerKind::Multisample =>
            [GL_SAMPLER_2D_MULTISAMPLE, GL_NONE, GL_INT_SAMPLER_2D_MULTISAMPLE, GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE],
        SamplerKind::MultisampleArray => [
            GL_SAMPLER_2D_MULTISAMPLE_ARRAY, GL_NONE,
            GL_INT_SAMPLER_2D_MULTISAMPLE_ARRAY, GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
        ],
    };
    match texel {
        _ if shadow => compared,
        Scalar::Int => int,
        Scalar::Uint => uint,
        _ => float,
    }
}

/// Which element of a variable a name means, if any. An array's own name means the first.
fn element_named(name: &[u8], variable: &str, length: Option<usize>) -> Option<usize> {
    let name = str::from_utf8(name).ok()?;
    match split_subscript(name) {
        _ if name == variable => Some(0),
        Some((array, element)) if array == variable && element < length? => Some(element),
        _ => None,
    }
}

fn uniform_property(uniform: &Uniform, property: GLenum) -> GlResult<GLint> {
    let of_member = |figure: fn(BlockMember) -> usize| uniform.member.map_or(-1, |member| figure(member) as GLint);
    let active = Active::of_uniform(uniform);
    Ok(match property {
        GL_UNIFORM_TYPE => active.ty as GLint,
        GL_UNIFORM_SIZE => active.size,
        GL_UNIFORM_NAME_LENGTH => active.name.len() as GLint + 1,
        GL_UNIFORM_BLOCK_INDEX => of_member(|member| member.block),
        GL_UNIFORM_OFFSET => of_member(|member| member.offset),
        GL_UNIFORM_ARRAY_STRIDE => of_member(|member| member.array_stride),
        GL_UNIFORM_MATRIX_STRIDE => of_member(|member| member.matrix_stride),
        GL_UNIFORM_IS_ROW_MAJOR => uniform.member.is_some_and(|member| member.is_row_major).into(),
        _ => return Err(invalid_enum!("{} is not a property of a uniform", Enum(property))),
    })
}

impl Context {
    /// A program that is not linked has no resources, which is no error.
    fn last_link(&self, program: GLuint) -> GlResult<Option<Arc<Executable>>> {
        Ok(self.objects().program(program)?.executable.clone())
    }

    pub fn active_resource(&self, program: GLuint, resource: Resource, index: GLuint) -> GlResult<Active> {
        let found = self.last_link(program)?.and_then(|executable| resource.get(&executable.linked, index as usize));
        found.ok_or_else(|| invalid_value!("program {program} has no such variable of index {index}"))
    }

    pub fn attribute_location(&self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let executable = self.objects().executable(program)?;
        let location = executable.linked.attributes.iter().find_map(|attribute| {
            let element = element_named(name, &attribute.name, attribute.ty.array_length())?;
            Some(attribute.location? + element * attribute.ty.element().varying_locations())
        });
        Ok(location.map_or(-1, |location| location as GLint))
    }

    /// The location and the index of a fragment output, or -1 for both.
    pub fn output_location(&self, program: GLuint, name: &[u8]) -> GlResult<[GLint; 2]> {
        let executable = self.objects().executable(program)?;
        let place = |output: &FragmentOutput| {
            Some([output.location + element_named(name, &output.name, output.length)?, output.index])
        };
        Ok(executable.linked.outputs.iter().find_map(place).map_or([-1; 2], |place| place.map(|each| each as GLint)))
    }

    pub fn uniform_location(&self, program: GLuint, name: &[u8]) -> GlResult<GLint> {
        let executable = self.objects().executable(program)?;
        let location = str::from_utf8(name).ok().and_then(|name| executable.uniform_location(name));
        Ok(location.map_or(-1, |location| location as GLint))
    }

    pub fn uniform_value(&self, program: GLuint, location: GLint) -> GlResult<Value> {
        self.objects().executable(program)?.uniform_value(location)
    }

    pub fn uniform_indices(&self, program: GLuint, names: &[&[u8]]) -> GlResult<Vec<GLuint>> {
        let executable = self.last_link(program)?;
        let index = |name: &&[u8]| executable.as_ref()?.uniform_index(str::from_utf8(name).ok()?);
        Ok(names.iter().map(|name| index(name).map_or(GL_INVALID_INDEX, |index| index as GLuint)).collect())
    }

    pub fn uniform_properties(&self, program: GLuint, indices: &[GLuint], property: GLenum) -> GlResult<Vec<GLint>> {
        let executable = self.last_link(program)?;
        let uniforms = executable.as_ref().map_or(&[][..], |executable| &executable.linked.uniforms);
        if let Some(index) = indices.iter().find(|&&index| index as usize >= uniforms.len()) {
            return Err(invalid_value!("program {program} has no active uniform {index}"));
        }
        indices.iter().map(|&index| uniform_property(&uniforms[index as usize], property)).collect()
    }

    pub fn block_index(&self, program: GLuint, name: &[u8]) -> GlResult<GLuint> {
        let executable = self.last_link(program)?;
        let is_named =
            |block: &str| block.as_bytes() == name || block.strip_suffix("[0]").map(str::as_bytes) == Some(name);
        let index =
            executable.and_then(|executable| executable.linked.blocks.iter().position(|each| is_named(&each.name)));
        Ok(index.map_or(GL_INVALID_INDEX, |index| index as GLuint))
    }

    /// The program's last link, if that has a block of this index.
    fn with_block(&self, program: GLuint, index: GLuint) -> GlResult<Arc<Executable>> {
        let executable =
            self.last_link(program)?.filter(|executable| (index as usize) < executable.linked.blocks.len());
        executable.ok_or_else(|| invalid_value!("program {program} has no uniform block {index}"))
    }

    pub fn block_name(&self, program: GLuint, index: GLuint) -> GlResult<String> {
        Ok(self.with_block(program, index)?.linked.blocks[index as usize].name.clone())
    }

    pub fn block_parameter(&self, program: GLuint, index: GLuint, parameter: GLenum) -> GlResult<Value> {
        let executable = self.with_block(program, index)?;
        let block = &executable.linked.blocks[index as usize];
        let is_referenced_by = |stage: StageKind| block.is_referenced[stage as usize].into();
        Ok(match parameter {
            GL_UNIFORM_BLOCK_BINDING => executable.block_binding(index).into(),
            GL_UNIFORM_BLOCK_DATA_SIZE => block.bytes.into(),
            GL_UNIFORM_BLOCK_NAME_LENGTH => (block.name.len() + 1).into(),
            GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS => block.members.len().into(),
            GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => block.members.as_slice().into(),
            GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => is_referenced_by(StageKind::Vertex),
            GL_UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER if !self.has(ES) => is_referenced_by(StageKind::Geometry),
            GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => is_referenced_by(StageKind::Fragment),
            _ => return Err(invalid_enum!("{} is not a parameter of a uniform block", Enum(parameter))),
        })
    }

    pub fn uniform_block_binding(&mut self, program: GLuint, index: GLuint, binding: GLuint) -> GlResult {
        let executable = self.with_block(program, index)?;
        let limit = patina_shader::limits::MAX_UNIFORM_BUFFER_BINDINGS;
        require!((binding as usize) < limit, invalid_value, "there is no uniform buffer binding {binding}");
        executable.bind_block(index, binding);
        self.changed(Dirty::PROGRAM)
    }
}
