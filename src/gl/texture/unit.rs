//! The texture units of a context, with their queries and their attribute group.

use std::sync::Arc;

use patina_render::{Color, MAX_ANISOTROPY, MAX_LOD_BIAS, MAX_SIZE, MAX_TEXTURE_UNITS};
use patina_shader::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_IMAGE_UNITS};
use rustc_hash::FxHashMap;

use super::environment::Environment;
use super::parameters::Parameters;
use super::sampler_object::SamplerObject;
use super::shape::Shape;
use super::target::{ARRAYS, MAX_3D_SIZE, MAX_ARRAY_LAYERS, RECTANGLES};
use super::{Target, Texture};
use crate::gl::pixel::{InternalFormat, Palette, TextureTable};
use crate::gl::prelude::*;

const TARGET_COUNT: usize = Target::ALL.len();

/// The query of each target's binding.
const BINDINGS: &[Named<Target>] = &[
    (GL_TEXTURE_BINDING_2D, Target::TwoD, ANY_API),
    (GL_TEXTURE_BINDING_1D, Target::OneD, V1_0),
    (GL_TEXTURE_BINDING_3D, Target::ThreeD, V1_2.or(ES3_0)),
    (GL_TEXTURE_BINDING_CUBE_MAP, Target::Cube, V1_3.or(ES2_0)),
    (GL_TEXTURE_BINDING_RECTANGLE, Target::Rectangle, RECTANGLES),
    (GL_DETAIL_TEXTURE_2D_BINDING_SGIS, Target::Detail, SGIS_DETAIL_TEXTURE),
    (GL_TEXTURE_BINDING_1D_ARRAY, Target::OneDArray, EXT_TEXTURE_ARRAY),
    (GL_TEXTURE_BINDING_2D_ARRAY, Target::TwoDArray, ARRAYS),
    (GL_TEXTURE_BINDING_CUBE_MAP_ARRAY, Target::CubeArray, ARB_TEXTURE_CUBE_MAP_ARRAY),
    (GL_TEXTURE_BINDING_2D_MULTISAMPLE, Target::Multisample, ARB_TEXTURE_MULTISAMPLE),
    (GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY, Target::MultisampleArray, ARB_TEXTURE_MULTISAMPLE),
    (GL_TEXTURE_BINDING_BUFFER, Target::Buffer, ARB_TEXTURE_BUFFER_OBJECT),
    (GL_TEXTURE_BINDING_EXTERNAL_OES, Target::External, OES_EGL_IMAGE_EXTERNAL),
];

/// The arrays are by `Target`.
#[derive(Clone, Default)]
pub(super) struct Unit {
    /// None stands for the context's default texture.
    pub bound: [Option<Arc<Texture>>; TARGET_COUNT],
    pub enabled: [bool; TARGET_COUNT],
    pub sampler: Option<Arc<SamplerObject>>,
    pub environment: Environment,
    pub color_table: TextureTable,
}

pub struct TextureState {
    active: usize,
    /// Those of fixed-function texturing, and as many more as have been used. That keeps glPushAttrib cheap.
    pub(super) units: Vec<Unit>,
    defaults: [Arc<Texture>; TARGET_COUNT],
    /// By target and level; none for an image that did not fit.
    pub(super) proxies: FxHashMap<(Target, usize), Option<Shape>>,
    pub(super) shared_palette: Option<Arc<Palette>>,
    pub(super) uses_shared_palette: bool,
    /// GL_TEXTURE_CUBE_MAP_SEAMLESS.
    pub(super) is_seamless: bool,
}

impl Default for TextureState {
    fn default() -> TextureState {
        TextureState {
            active: 0,
            units: vec![Unit::default(); MAX_TEXTURE_UNITS],
            defaults: Target::ALL.map(|target| Texture::new(0, target)),
            proxies: FxHashMap::default(),
            shared_palette: None,
            uses_shared_palette: false,
            is_seamless: false,
        }
    }
}

impl TextureState {
    /// The unit that glActiveTexture chose. It may be past the last set of texture coordinates.
    pub fn active_unit(&self) -> usize {
        self.active
    }

    pub fn environment_color(&self, unit: usize) -> Color {
        self.units[unit].environment.color
    }

    /// The target that fixed-function texturing would sample on a unit.
    pub fn enabled_target(&self, unit: usize) -> Option<patina_shader::SamplerKind> {
        use patina_shader::SamplerKind::*;
        let mut by_priority = [Cube, ThreeD, Rectangle, TwoD, OneD].into_iter();
        by_priority.find(|&target| self.units[unit].enabled[Target::from(target) as usize])
    }

    /// That of the active unit.
    pub(in crate::gl) fn color_table(&self) -> &TextureTable {
        &self.units[self.active].color_table
    }

    pub(in crate::gl) fn color_table_mut(&mut self) -> &mut TextureTable {
        &mut self.active_mut().color_table
    }

    pub(super) fn active_mut(&mut self) -> &mut Unit {
        &mut self.units[self.active]
    }

    pub(super) fn unit_mut(&mut self, unit: usize) -> &mut Unit {
        if self.units.len() <= unit {
            self.units.resize_with(unit + 1, Unit::default);
        }
        &mut self.units[unit]
    }

    pub(super) fn bound(&self, target: Target) -> &Arc<Texture> {
        self.bound_to(self.active, target)
    }

    pub(super) fn bound_to(&self, unit: usize, target: Target) -> &Arc<Texture> {
        let bound = self.units.get(unit).and_then(|unit| unit.bound[target as usize].as_ref());
        bound.unwrap_or(&self.defaults[target as usize])
    }
}

impl Context {
    pub fn active_texture(&mut self, name: GLenum) -> GlResult {
        let unit = name.wrapping_sub(GL_TEXTURE0) as usize;
        let units = if self.has(V2_0 | ES2_0 | ASSEMBLY_PROGRAMS) {
            MAX_COMBINED_TEXTURE_IMAGE_UNITS
        } else {
            MAX_TEXTURE_UNITS
        };
        require!(unit < units, invalid_enum, "{} is not a texture unit", Enum(name));
        self.textures.unit_mut(unit);
        self.textures.active = unit;
        Ok(())
    }

    pub fn texture_barrier(&mut self) -> GlResult {
        self.renderer.end_pass();
        Ok(())
    }

    pub fn texture_barrier_nv(&mut self) -> GlResult {
        self.texture_barrier()
    }
}

/// The name of the texture or the sampler on a unit, if `name` asks for one.
fn binding(gl: &Context, name: GLenum, unit: usize) -> Option<GLuint> {
    if name == GL_SAMPLER_BINDING && gl.has(ARB_SAMPLER_OBJECTS) {
        let sampler = gl.textures.units.get(unit).and_then(|unit| unit.sampler.as_ref());
        return Some(sampler.map_or(0, |sampler| sampler.name));
    }
    let &(_, target, _) = BINDINGS.iter().find(|row| row.0 == name && gl.has(row.2))?;
    Some(gl.textures.bound_to(unit, target).name)
}

pub(in crate::gl) fn indexed_query(gl: &Context, name: GLenum, unit: usize) -> Option<Option<Value>> {
    let bound = binding(gl, name, unit).filter(|_| gl.has(ARB_DIRECT_STATE_ACCESS | EXT_DIRECT_STATE_ACCESS))?;
    Some((unit < MAX_COMBINED_TEXTURE_IMAGE_UNITS).then(|| bound.into()))
}

pub(in crate::gl) fn query(gl: &Context, name: GLenum) -> Option<Value> {
    plain_query(gl, name).or_else(|| binding(gl, name, gl.textures.active).map(Value::from))
}

state_table! {
    fn plain_query(gl, name) {
        GL_TEXTURE_BUFFER_DATA_STORE_BINDING | GL_TEXTURE_BUFFER_FORMAT_ARB if ARB_TEXTURE_BUFFER_OBJECT => {
            gl.bound_buffer_source_value(name)
        },
        GL_MAX_TEXTURE_BUFFER_SIZE if ARB_TEXTURE_BUFFER_OBJECT => patina_render::BufferTexture::MAX_TEXELS,
        GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT if ARB_TEXTURE_BUFFER_RANGE => super::buffer::OFFSET_ALIGNMENT,
        GL_ACTIVE_TEXTURE if V1_3 | ARB_MULTITEXTURE => GL_TEXTURE0 + gl.textures.active as GLenum,
        GL_MAX_TEXTURE_SIZE => MAX_SIZE,
        GL_MAX_3D_TEXTURE_SIZE if V1_2 => MAX_3D_SIZE,
        GL_MAX_CUBE_MAP_TEXTURE_SIZE if V1_3 => MAX_SIZE,
        GL_MAX_RECTANGLE_TEXTURE_SIZE if RECTANGLES => MAX_SIZE,
        GL_MAX_TEXTURE_UNITS if V1_3 | ARB_MULTITEXTURE => MAX_TEXTURE_UNITS,
        GL_MAX_TEXTURE_COORDS if V2_0 | ARB_FRAGMENT_PROGRAM => MAX_TEXTURE_UNITS,
        GL_MAX_ARRAY_TEXTURE_LAYERS if ARRAYS => MAX_ARRAY_LAYERS,
        GL_MAX_TEXTURE_IMAGE_UNITS if V2_0 | ARB_FRAGMENT_PROGRAM => MAX_TEXTURE_IMAGE_UNITS,
        GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS if V2_0 => MAX_TEXTURE_IMAGE_UNITS,
        GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS if V2_0 => MAX_COMBINED_TEXTURE_IMAGE_UNITS,
        GL_MAX_TEXTURE_LOD_BIAS if V1_4 => MAX_LOD_BIAS,
        GL_MAX_TEXTURE_MAX_ANISOTROPY_EXT if EXT_TEXTURE_FILTER_ANISOTROPIC => MAX_ANISOTROPY,
        GL_NUM_COMPRESSED_TEXTURE_FORMATS if V1_3 => InternalFormat::general_compressed(gl).len(),
        GL_COMPRESSED_TEXTURE_FORMATS if V1_3 => InternalFormat::general_compressed(gl).as_slice(),
    }
}

capability_table! {
    pub(in crate::gl) fn capability(gl) {
        GL_TEXTURE_1D if COMPATIBILITY | ES1_1 => (gl.textures.active_mut().enabled[Target::OneD as usize], TEXTURES),
        GL_TEXTURE_2D if COMPATIBILITY | ES1_1 => (gl.textures.active_mut().enabled[Target::TwoD as usize], TEXTURES),
        GL_TEXTURE_3D if V1_2 => (gl.textures.active_mut().enabled[Target::ThreeD as usize], TEXTURES),
        GL_TEXTURE_CUBE_MAP if V1_3 => (gl.textures.active_mut().enabled[Target::Cube as usize], TEXTURES),
        GL_TEXTURE_RECTANGLE if RECTANGLES => (gl.textures.active_mut().enabled[Target::Rectangle as usize], TEXTURES),
        GL_TEXTURE_CUBE_MAP_SEAMLESS if ARB_SEAMLESS_CUBE_MAP => (gl.textures.is_seamless, TEXTURES),
        GL_TEXTURE_COLOR_TABLE_SGI if SGI_TEXTURE_COLOR_TABLE => (gl.textures.color_table_mut().enabled, TEXTURES),
        GL_SHARED_TEXTURE_PALETTE_EXT if EXT_SHARED_TEXTURE_PALETTE => (gl.textures.uses_shared_palette, TEXTURES),
    }
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {
    /// Each unit's, and that of the shared palette.
    enables: Option<(Vec<UnitEnables>, bool)>,
    group: Option<TextureGroup>,
}

#[derive(Default)]
struct UnitEnables {
    targets: [bool; TARGET_COUNT],
    color_table: bool,
}

impl UnitEnables {
    fn of(unit: &Unit) -> UnitEnables {
        UnitEnables { targets: unit.enabled, color_table: unit.color_table.enabled }
    }
}

struct TextureGroup {
    active: usize,
    units: Vec<Unit>,
    /// Of the default textures, and then of those bound, in the order of `bound_textures`.
    parameters: Vec<Parameters>,
}

fn bound_textures(state: &TextureState) -> impl Iterator<Item = &Arc<Texture>> {
    state.defaults.iter().chain(state.units.iter().flat_map(|unit| unit.bound.iter().flatten()))
}

pub(in crate::gl) fn save(gl: &Context, mask: GLbitfield) -> Saved {
    let state = &gl.textures;
    Saved {
        enables: (mask & (GL_ENABLE_BIT | GL_TEXTURE_BIT) != 0)
            .then(|| (state.units.iter().map(UnitEnables::of).collect(), state.uses_shared_palette)),
        group: (mask & GL_TEXTURE_BIT != 0).then(|| TextureGroup {
            active: state.active,
            units: state.units.clone(),
            parameters: bound_textures(state).map(|texture| texture.contents.lock().parameters.clone()).collect(),
        }),
    }
}

/// A texture that has been deleted since, or belongs to another share group, gives way to the default one.
pub(in crate::gl) fn restore(gl: &mut Context, saved: Saved) {
    if let Some(TextureGroup { active, units, parameters }) = saved.group {
        gl.textures.active = active;
        gl.textures.units = units;
        let exists = |gl: &Context, texture: &Arc<Texture>| {
            gl.shared.textures.lock().get(texture.name).is_some_and(|current| Arc::ptr_eq(current, texture))
        };
        let samplers = gl.shared.samplers.lock();
        for unit in &mut gl.textures.units {
            unit.sampler.take_if(|bound| !samplers.get(bound.name).is_some_and(|current| Arc::ptr_eq(current, bound)));
        }
        drop(samplers);
        let textures: Vec<_> = bound_textures(&gl.textures).cloned().collect();
        for (texture, parameters) in textures.iter().zip(parameters) {
            if texture.name == 0 || exists(gl, texture) {
                gl.set_all_parameters(&mut texture.contents.lock(), parameters);
                continue;
            }
            for unit in &mut gl.textures.units {
                unit.bound[texture.target as usize].take_if(|bound| Arc::ptr_eq(bound, texture));
            }
        }
    }
    if let Some((enables, uses_shared_palette)) = saved.enables {
        let enables = enables.into_iter().chain(std::iter::repeat_with(Default::default));
        for (unit, enabled) in gl.textures.units.iter_mut().zip(enables) {
            unit.enabled = enabled.targets;
            unit.color_table.enabled = enabled.color_table;
        }
        gl.textures.uses_shared_palette = uses_shared_palette;
    }
}
