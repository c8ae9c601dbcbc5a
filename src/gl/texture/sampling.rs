//! Completeness (2.1 §3.8.10), and the textures that the renderer takes.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use patina_image::{BaseFormat, Format, Group};
use patina_render::{BoundTexture, MAX_TEXTURE_UNITS, Sampler, TextureUnit, Wrap};
use smallvec::SmallVec;

use super::object::{Contents, ImageIndex};
use super::sampled_cache::Setting;
use super::sampler_state::SamplerState;
use super::shape::Shape;
use super::unit::Unit;
use super::{Target, Texture};
use crate::gl::prelude::*;
use crate::gl::settings;

/// Why a texture cannot be sampled.
pub(super) enum Incomplete {
    FilteredIntegers,
    FilteredDepths,
    NoBase(usize),
    FacesDiffer,
    MaxBelowBase,
    Missing(usize),
    /// A level, with the shape that it has and the one that it should have.
    Mismatched(usize, Box<[Shape; 2]>),
}

impl fmt::Display for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Incomplete::NoBase(level) => write!(f, "its base level, {level}, has no texels"),
            Incomplete::FilteredIntegers => write!(f, "it holds integers, and a filter is not GL_NEAREST"),
            Incomplete::FilteredDepths => write!(f, "OpenGL ES filters sized depths only when it compares them"),
            Incomplete::FacesDiffer => write!(f, "its six faces are not all defined alike"),
            Incomplete::MaxBelowBase => write!(f, "GL_TEXTURE_MAX_LEVEL is below GL_TEXTURE_BASE_LEVEL"),
            Incomplete::Missing(level) => {
                write!(f, "GL_TEXTURE_MIN_FILTER needs mipmaps, and level {level} has no image")
            }
            Incomplete::Mismatched(level, shapes) => {
                let [found, expected] = **shapes;
                write!(f, "mipmap level {level} is {found}, and should be {expected}")
            }
        }
    }
}

impl Contents {
    /// With its own parameters, whatever its filters make of integers.
    pub(super) fn check_complete(&self) -> Result<(), Incomplete> {
        self.complete_levels(&self.parameters.sampling).map(drop)
    }

    fn sampled_levels(&self, state: &SamplerState, setting: &Setting) -> Result<RangeInclusive<usize>, Incomplete> {
        let mut levels = self.complete_levels(state)?;
        if setting.may_fetch && state.sampler.mipmap.is_none() && self.image(levels.start() + 1, 0).is_some() {
            levels = self.complete_levels(&SamplerState::default()).unwrap_or(levels);
        }
        let is_filtered = !state.is_unfiltered() && self.target.has_pixels();
        let base = self.image(*levels.start(), 0).filter(|_| is_filtered);
        let Some(internal) = base.map(|base| base.shape.internal) else { return Ok(levels) };
        match internal.format.group() {
            Group::Integer => Err(Incomplete::FilteredIntegers),
            group if group.has_depth() && setting.is_es && internal.has_size() && !state.compares => {
                Err(Incomplete::FilteredDepths)
            }
            _ => Ok(levels),
        }
    }

    fn complete_levels(&self, state: &SamplerState) -> Result<RangeInclusive<usize>, Incomplete> {
        let base = self.base_level();
        let shape = self.image(base, 0).map(|image| image.shape).filter(|shape| !shape.is_empty());
        let shape = shape.ok_or(Incomplete::NoBase(base))?;
        if !self.is_cube_complete(base) {
            return Err(Incomplete::FacesDiffer);
        }
        let needs_mipmaps = state.sampler.mipmap.is_some() && self.target.has_mipmaps();
        let levels = if needs_mipmaps { self.mipmap_levels(&shape) } else { base..=base };
        for level in levels.clone().skip(1) {
            for face in 0..self.target.faces() {
                let found = self.image(level, face).ok_or(Incomplete::Missing(level))?.shape;
                let expected = shape.halved(level - base);
                if found != expected {
                    return Err(Incomplete::Mismatched(level, Box::new([found, expected])));
                }
            }
        }
        if levels.is_empty() { Err(Incomplete::MaxBelowBase) } else { Ok(levels) }
    }
}

impl Context {
    /// The enabled units that have a complete texture. Asked before a draw when `Dirty::TEXTURES` is set.
    pub(in crate::gl) fn fixed_texture_units(&mut self) -> SmallVec<[TextureUnit; 2]> {
        let mut units = SmallVec::new();
        for unit in 0..MAX_TEXTURE_UNITS {
            if let Some(target) = self.textures.units[unit].enabled.iter().rposition(|&enabled| enabled)
                && let Some(texture) = self.sampled_texture(unit, Target::ALL[target], false)
            {
                let environment = &self.textures.units[unit].environment;
                units.push(TextureUnit {
                    unit: unit as u8,
                    texture,
                    function: environment.function(),
                    color: self.fragment_color(environment.color),
                });
            }
        }
        units
    }

    /// The texture bound to a target of a unit, if it is complete.
    pub(in crate::gl) fn sampled_texture(
        &mut self,
        unit: usize,
        target: Target,
        may_fetch: bool,
    ) -> Option<BoundTexture> {
        let Unit { sampler, environment, color_table, .. } = self.textures.unit_mut(unit);
        let color_table = color_table.active();
        let lod_bias = environment.lod_bias;
        let state = sampler.as_ref().map(|sampler| *sampler.state.lock());
        let is_seamless = self.textures.is_seamless || self.has(ES3_0);
        let setting = Setting { state, is_seamless, may_fetch, is_es: self.has(ES) };
        let object = self.textures.bound_to(unit, target);
        let known = object.contents.lock().sampled.get(&setting);
        let mut texture = match known {
            Some(texture) => texture,
            None => {
                self.describe_texture(&object.clone(), unit, setting).map_err(|error| self.report(error)).ok()??
            }
        };
        if color_table.is_some() && texture.format.group() != Group::Integer {
            Arc::make_mut(&mut texture).color_table = color_table;
        }
        Some(BoundTexture { texture, lod_bias })
    }

    fn describe_texture(
        &mut self,
        object: &Texture,
        unit: usize,
        setting: Setting,
    ) -> GlResult<Option<Arc<patina_render::Texture>>> {
        let target = object.target;
        let mut contents = object.contents.lock();
        let state = setting.state.unwrap_or(contents.parameters.sampling);
        let levels = match contents.sampled_levels(&state, &setting) {
            Ok(levels) => levels,
            Err(reason) => {
                if self.is_debugging() && !std::mem::replace(&mut contents.has_warned, true) {
                    let name = object.name;
                    let target = target.name();
                    self.warn(format_args!("texture {name} on {target} of unit {unit} is incomplete: {reason}"));
                }
                return Ok(None);
            }
        };
        let mut images = Vec::new();
        for index in levels.clone().flat_map(|level| (0..target.faces()).map(move |face| ImageIndex { level, face })) {
            self.apply_palette(&mut contents, index)?;
            images.extend(contents.image(index.level, index.face).map(|level| level.image.clone()));
        }
        let Some(base) = contents.image(*levels.start(), 0) else { return Ok(None) };
        let stored = self.sampled_format(&contents, base);
        let parameters = &contents.parameters;
        let mut format = Format { srgb: stored.srgb && state.decodes_srgb, ..stored };
        let is_integer = stored.group() == Group::Integer;
        let border_color = if is_integer { state.border_bits.map(f32::from_bits) } else { state.border };
        let mut sampler = Sampler { border_color, is_seamless: setting.is_seamless, ..state.sampler };
        if stored.group().has_depth() {
            // OES_depth_texture gives luminance, as the first desktop depth textures did.
            let has_mode = self.has(COMPATIBILITY) || self.has(ES) && !base.shape.internal.has_size();
            format.base = if has_mode { parameters.depth_mode } else { BaseFormat::Red };
            sampler.compare = state.compares.then_some(state.comparison);
            sampler.border_color = [border_color[0]; 4];
        }
        if settings().quirks.clamp_to_edge {
            sampler.wrap = sampler.wrap.map(|wrap| match wrap {
                Wrap::Clamp => Wrap::ClampToEdge,
                Wrap::MirrorClamp => Wrap::MirrorClampToEdge,
                other => other,
            });
        }
        let is_paletted = base.shape.internal.index_bits() != 0;
        let texture = Arc::new(patina_render::Texture {
            kind: target.kind(),
            images,
            has_border: base.shape.border[0] != 0,
            format,
            swizzle: parameters.swizzle,
            sampler,
            prepared: Default::default(),
            detail: match state.enhancement {
                Some(enhancement) => self.detail(&mut contents, unit, enhancement)?,
                None => None,
            },
            color_table: None,
        });
        if state.enhancement.is_none() && !is_paletted {
            contents.sampled.insert(setting, texture.clone());
        }
        Ok(Some(texture))
    }
}
