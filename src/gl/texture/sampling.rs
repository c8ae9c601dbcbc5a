//! Completeness (2.1 §3.8.10), and the textures that the renderer takes.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use patina_render::{BoundTexture, Detail, MAX_TEXTURE_UNITS, TextureKind, TextureUnit, Wrap};
use smallvec::SmallVec;

use super::level::Shape;
use super::object::Contents;
use super::{Target, Texture};
use crate::gl::prelude::*;
use crate::gl::settings;

/// Why a texture cannot be sampled.
enum Incomplete {
    NoBase(usize),
    FacesDiffer,
    MaxBelowBase,
    Missing(usize),
    Mismatched { level: usize, found: Shape, expected: Shape },
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height, depth] = self.size;
        write!(f, "{width}×{height}×{depth} {} with border {}", Enum(self.internal.name), self.border[0])
    }
}

impl fmt::Display for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Incomplete::NoBase(level) => write!(f, "its base level, {level}, has no texels"),
            Incomplete::FacesDiffer => write!(f, "its six faces are not all defined alike"),
            Incomplete::MaxBelowBase => write!(f, "GL_TEXTURE_MAX_LEVEL is below GL_TEXTURE_BASE_LEVEL"),
            Incomplete::Missing(level) => {
                write!(f, "GL_TEXTURE_MIN_FILTER needs mipmaps, and level {level} has no image")
            }
            Incomplete::Mismatched { level, found, expected } => {
                write!(f, "mipmap level {level} is {found}, and should be {expected}")
            }
        }
    }
}

impl Contents {
    /// The levels that may be sampled.
    fn complete_levels(&self) -> Result<RangeInclusive<usize>, Incomplete> {
        let base = self.base_level();
        let shape = self.image(base, 0).map(|image| image.shape).filter(|shape| !shape.is_empty());
        let shape = shape.ok_or(Incomplete::NoBase(base))?;
        if !self.is_cube_complete(base) {
            return Err(Incomplete::FacesDiffer);
        }
        let levels = if self.parameters.sampler.mipmap.is_some() { self.mipmap_levels(&shape) } else { base..=base };
        for level in levels.clone().skip(1) {
            for face in 0..self.target.faces() {
                let found = self.image(level, face).ok_or(Incomplete::Missing(level))?.shape;
                let expected = shape.halved(level - base);
                if found != expected {
                    return Err(Incomplete::Mismatched { level, found, expected });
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
                && let Some(texture) = self.sampled_texture(unit, Target::ALL[target].kind())
            {
                let environment = &self.textures.units[unit].environment;
                units.push(TextureUnit {
                    unit: unit as u8,
                    texture,
                    function: environment.function(),
                    color: environment.color,
                });
            }
        }
        units
    }

    /// The texture of one kind on a unit, if it is complete.
    pub(in crate::gl) fn sampled_texture(&mut self, unit: usize, kind: TextureKind) -> Option<BoundTexture> {
        let object = self.textures.bound_to(unit, kind.into());
        let known = object.contents.lock().sampled.clone();
        let texture = match known {
            Some(texture) => texture,
            None => self.describe_texture(&object.clone(), unit).map_err(|error| self.report(error)).ok()??,
        };
        Some(BoundTexture { texture, lod_bias: self.textures.units[unit].environment.lod_bias })
    }

    fn describe_texture(&mut self, object: &Texture, unit: usize) -> GlResult<Option<Arc<patina_render::Texture>>> {
        let (target, mut contents) = (object.target, object.contents.lock());
        let levels = match contents.complete_levels() {
            Ok(levels) => levels,
            Err(reason) => {
                if self.is_debugging() && !std::mem::replace(&mut contents.has_warned, true) {
                    let (name, target) = (object.name, target.name());
                    self.warn(format_args!("texture {name} on {target} of unit {unit} is incomplete: {reason}"));
                }
                return Ok(None);
            }
        };
        let mut images = Vec::new();
        for place in levels.clone().flat_map(|level| (0..target.faces()).map(move |face| (level, face))) {
            self.apply_palette(&mut contents, place)?;
            images.extend(contents.image(place.0, place.1).map(|level| level.image.clone()));
        }
        let Some(base) = contents.image(*levels.start(), 0) else { return Ok(None) };
        let (format, parameters) = (self.sampled_format(&contents, base), &contents.parameters);
        let mut sampler = parameters.sampler;
        sampler.compare = (parameters.compares && format.group().has_depth()).then_some(parameters.comparison);
        if settings().quirks.clamp_to_edge {
            sampler.wrap = sampler.wrap.map(|wrap| if wrap == Wrap::Clamp { Wrap::ClampToEdge } else { wrap });
        }
        let wants_detail = target == Target::TwoD && parameters.adds_detail != [false; 2];
        let texture = Arc::new(patina_render::Texture {
            kind: target.kind(),
            images,
            has_border: base.shape.border[0] != 0,
            base: if format.group().has_depth() { parameters.depth_mode } else { format.base },
            srgb: format.srgb,
            swizzle: parameters.swizzle,
            sampler,
            detail: if wants_detail { self.detail(&contents, &base.shape, unit)? } else { None },
        });
        if !wants_detail && base.shape.internal.index_bits() == 0 {
            contents.sampled = Some(texture.clone());
        }
        Ok(Some(texture))
    }

    /// The unit's detail texture, if it has texels of the same internal format as `shape`.
    fn detail(&mut self, detailed: &Contents, shape: &Shape, unit: usize) -> GlResult<Option<Detail>> {
        let (object, parameters) = (self.textures.bound_to(unit, Target::Detail).clone(), &detailed.parameters);
        let mut contents = object.contents.lock();
        self.apply_palette(&mut contents, (0, 0))?;
        let level =
            contents.image(0, 0).filter(|level| level.shape.internal == shape.internal && !level.shape.is_empty());
        let mut function = crate::gl::try_copy(parameters.detail_function())?;
        function.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(level.map(|level| Detail {
            image: level.image.clone(),
            level: parameters.detail_level,
            modulate: parameters.detail_modulates,
            affects_color: parameters.adds_detail[0],
            affects_alpha: parameters.adds_detail[1],
            function,
        }))
    }
}
