//! Which language a shader is written in: its version, its profile and its extensions.
//!
//! Every rule that differs between versions asks a `Dialect`, most often through `since`.

use super::extensions::Extensions;
use super::types::{SamplerType, Type};
use crate::{SamplerKind, Scalar, StageKind};

/// As a version in `Dialect::since`: no version of that language has the feature.
pub const NEVER: u32 = u32::MAX;

/// What a context lets its shaders use.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The latest `#version` of desktop GLSL, or 0 in an ES context.
    pub desktop_version: u32,
    /// The latest of GLSL ES, or 0.
    pub es_version: u32,
    pub has_compatibility: bool,
    pub extensions: Extensions,
    /// The user has asked for what some vendors' drivers allowed.
    pub is_lenient: bool,
}

impl Language {
    /// All that Patina has.
    pub const LATEST: Language = Language {
        desktop_version: 330,
        es_version: 300,
        has_compatibility: true,
        extensions: Extensions::all(),
        is_lenient: false,
    };
}

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub stage: StageKind,
    pub version: u32,
    pub is_es: bool,
    /// The built-in variables of fixed function exist, even without GL_ARB_compatibility.
    pub is_compatibility: bool,
    /// Those that are enabled.
    pub extensions: Extensions,
    /// This is a second attempt, which bends the rules as some vendors' drivers did.
    pub bends_rules: bool,
    /// `normalize` gives zero for a zero vector.
    pub guards_normalize: bool,
}

impl Dialect {
    /// Whether the version is at least `desktop` for GLSL, or `es` for GLSL ES.
    pub fn since(&self, desktop: u32, es: u32) -> bool {
        self.version >= if self.is_es { es } else { desktop }
    }

    /// Whether any of these is enabled.
    pub fn has(&self, extensions: Extensions) -> bool {
        self.extensions.intersects(extensions)
    }

    pub fn has_fixed_function(&self) -> bool {
        self.is_compatibility || self.has(Extensions::COMPATIBILITY)
    }

    /// Unsigned types, bit operations, and integers between stages.
    pub fn has_integers(&self) -> bool {
        self.since(130, 300) || self.has(Extensions::GPU_SHADER_4)
    }

    pub fn has_precision(&self) -> bool {
        self.since(130, 100) || self.bends_rules
    }

    pub fn has_layouts(&self) -> bool {
        let with_layouts = Extensions::ATTRIBUTE_LOCATION
            | Extensions::UNIFORM_LOCATION
            | Extensions::COORDINATE_CONVENTIONS
            | Extensions::SEPARATE_SHADER_OBJECTS
            | Extensions::PACK_420
            | Extensions::UNIFORM_BUFFER;
        self.since(140, 300) || self.has(with_layouts)
    }

    pub fn has_uniform_blocks(&self) -> bool {
        self.since(140, 300) || self.has(Extensions::UNIFORM_BUFFER)
    }

    /// The type that a keyword names.
    pub fn named_type(&self, word: &str) -> Option<Type> {
        Type::named(word).filter(|ty| match *ty {
            Type::Sampler(sampler) => self.has_sampler(sampler),
            _ if word == "uint" => self.since(130, 300),
            Type::Basic(shape) if shape.scalar == Scalar::Uint => self.has_integers(),
            _ if word.contains('x') => self.since(120, 300),
            _ => true,
        })
    }

    pub fn has_sampler(&self, SamplerType { target, shadow, texel }: SamplerType) -> bool {
        let has_shader_4 = self.has(Extensions::GPU_SHADER_4);
        let has_target = match target {
            SamplerKind::TwoD => !shadow || self.since(110, 300),
            SamplerKind::Cube => !shadow || self.has_integers(),
            SamplerKind::OneD => !self.is_es,
            SamplerKind::ThreeD => self.since(110, 300) || self.has(Extensions::ES_TEXTURE_3D),
            SamplerKind::Rectangle if texel == Scalar::Float => {
                self.since(140, NEVER) || self.has(Extensions::TEXTURE_RECTANGLE)
            }
            SamplerKind::Rectangle | SamplerKind::Buffer => self.since(140, NEVER) || has_shader_4,
            SamplerKind::OneDArray => self.since(130, NEVER) || has_shader_4 || self.has(Extensions::TEXTURE_ARRAY),
            SamplerKind::TwoDArray => self.has_integers() || self.has(Extensions::TEXTURE_ARRAY),
            SamplerKind::External => self.has(Extensions::EXTERNAL | Extensions::EXTERNAL_IN_ES_3),
            SamplerKind::CubeArray => self.has(Extensions::CUBE_ARRAY),
            SamplerKind::Multisample | SamplerKind::MultisampleArray => {
                self.since(150, NEVER) || self.has(Extensions::MULTISAMPLE)
            }
        };
        has_target && (texel == Scalar::Float || self.has_integers())
    }
}
