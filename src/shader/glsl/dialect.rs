//! Which language a shader is written in: its version, its profile and its extensions.

use super::types::{SamplerType, Type};
use crate::{Scalar, StageKind, Target};

/// As a version in `Dialect::since`: no version of that language has the feature.
pub const NEVER: u32 = u32::MAX;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Extensions: u32 {
        const COMPATIBILITY = 1 << 0;
        const DRAW_BUFFERS = 1 << 1;
        const DRAW_INSTANCED = 1 << 2;
        const ATTRIBUTE_LOCATION = 1 << 3;
        const UNIFORM_LOCATION = 1 << 4;
        const COORDINATE_CONVENTIONS = 1 << 5;
        const SEPARATE_SHADER_OBJECTS = 1 << 6;
        const BIT_ENCODING = 1 << 7;
        const TEXTURE_LOD = 1 << 8;
        const PACK_420 = 1 << 9;
        const PACKING = 1 << 10;
        const CUBE_ARRAY = 1 << 11;
        const GATHER = 1 << 12;
        const MULTISAMPLE = 1 << 13;
        const TEXTURE_RECTANGLE = 1 << 14;
        const UNIFORM_BUFFER = 1 << 15;
        const GPU_SHADER_4 = 1 << 16;
        const TEXTURE_ARRAY = 1 << 17;
        const ES_DRAW_BUFFERS = 1 << 18;
        const ES_FRAG_DEPTH = 1 << 19;
        const ES_DERIVATIVES = 1 << 20;
        const ES_TEXTURE_3D = 1 << 21;
        const ES_DRAW_INSTANCED = 1 << 22;
        const EXTERNAL = 1 << 23;
        const EXTERNAL_IN_ES_3 = 1 << 24;
    }
}

const DESKTOP_EXTENSIONS: &[(&str, Extensions)] = &[
    ("GL_ARB_compatibility", Extensions::COMPATIBILITY),
    ("GL_ARB_draw_buffers", Extensions::DRAW_BUFFERS),
    ("GL_ARB_draw_instanced", Extensions::DRAW_INSTANCED),
    ("GL_ARB_explicit_attrib_location", Extensions::ATTRIBUTE_LOCATION),
    ("GL_ARB_explicit_uniform_location", Extensions::UNIFORM_LOCATION),
    ("GL_ARB_fragment_coord_conventions", Extensions::COORDINATE_CONVENTIONS),
    ("GL_ARB_separate_shader_objects", Extensions::SEPARATE_SHADER_OBJECTS),
    ("GL_ARB_shader_bit_encoding", Extensions::BIT_ENCODING),
    ("GL_ARB_shader_texture_lod", Extensions::TEXTURE_LOD),
    ("GL_ARB_shading_language_420pack", Extensions::PACK_420),
    ("GL_ARB_shading_language_packing", Extensions::PACKING),
    ("GL_ARB_texture_cube_map_array", Extensions::CUBE_ARRAY),
    ("GL_ARB_texture_gather", Extensions::GATHER),
    ("GL_ARB_texture_multisample", Extensions::MULTISAMPLE),
    ("GL_ARB_texture_rectangle", Extensions::TEXTURE_RECTANGLE),
    ("GL_ARB_uniform_buffer_object", Extensions::UNIFORM_BUFFER),
    ("GL_EXT_gpu_shader4", Extensions::GPU_SHADER_4),
    ("GL_EXT_texture_array", Extensions::TEXTURE_ARRAY),
];

/// Those of GLSL ES 1.00. Version 3.00 has their function built in.
const ES_EXTENSIONS: &[(&str, Extensions)] = &[
    ("GL_EXT_draw_buffers", Extensions::ES_DRAW_BUFFERS),
    ("GL_EXT_draw_instanced", Extensions::ES_DRAW_INSTANCED),
    ("GL_EXT_frag_depth", Extensions::ES_FRAG_DEPTH),
    ("GL_OES_standard_derivatives", Extensions::ES_DERIVATIVES),
    ("GL_OES_texture_3D", Extensions::ES_TEXTURE_3D),
];

/// For GLSL ES 1.00 and for 3.00. Only ES contexts have these.
const EXTERNAL_EXTENSIONS: &[(&str, Extensions)] = &[
    ("GL_OES_EGL_image_external", Extensions::EXTERNAL),
    ("GL_OES_EGL_image_external_essl3", Extensions::EXTERNAL_IN_ES_3),
];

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

impl Extensions {
    /// Those among a context's extensions that concern shaders. The ES ones are always there, since a desktop context
    /// has their function and no names for it.
    pub fn among<'a>(names: impl Iterator<Item = &'a str>) -> Extensions {
        let named =
            names.filter_map(|name| DESKTOP_EXTENSIONS.iter().chain(EXTERNAL_EXTENSIONS).find(|row| row.0 == name));
        named.chain(ES_EXTENSIONS).map(|row| row.1).collect()
    }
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

    /// The extensions that could be enabled.
    pub fn known_extensions(&self, offered: Extensions) -> impl Iterator<Item = (&'static str, Extensions)> + use<> {
        let tables: [&[_]; 2] = match (self.is_es, self.version) {
            (false, _) => [DESKTOP_EXTENSIONS, &[]],
            (true, 100) => [ES_EXTENSIONS, &EXTERNAL_EXTENSIONS[..1]],
            (true, _) => [EXTERNAL_EXTENSIONS, &[]],
        };
        tables.into_iter().flatten().copied().filter(move |row| offered.contains(row.1))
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
            Target::TwoD => !shadow || self.since(110, 300),
            Target::Cube => !shadow || self.has_integers(),
            Target::OneD => !self.is_es,
            Target::ThreeD => self.since(110, 300) || self.has(Extensions::ES_TEXTURE_3D),
            Target::Rectangle if texel == Scalar::Float => {
                self.since(140, NEVER) || self.has(Extensions::TEXTURE_RECTANGLE)
            }
            Target::Rectangle | Target::Buffer => self.since(140, NEVER) || has_shader_4,
            Target::OneDArray => self.since(130, NEVER) || has_shader_4 || self.has(Extensions::TEXTURE_ARRAY),
            Target::TwoDArray => self.has_integers() || self.has(Extensions::TEXTURE_ARRAY),
            Target::External => self.has(Extensions::EXTERNAL | Extensions::EXTERNAL_IN_ES_3),
            Target::CubeArray => self.has(Extensions::CUBE_ARRAY),
            Target::Multisample | Target::MultisampleArray => {
                self.since(150, NEVER) || self.has(Extensions::MULTISAMPLE)
            }
        };
        has_target && (texel == Scalar::Float || self.has_integers())
    }

    /// Whether the word cannot be a name: it is a keyword, or is kept for a later version.
    pub fn reserves(&self, word: &str) -> bool {
        let is_es_3 = self.since(NEVER, 300);
        match word {
            "attribute"
            | "const"
            | "uniform"
            | "varying"
            | "break"
            | "continue"
            | "do"
            | "for"
            | "while"
            | "if"
            | "else"
            | "in"
            | "out"
            | "inout"
            | "true"
            | "false"
            | "discard"
            | "return"
            | "struct"
            | "asm"
            | "class"
            | "union"
            | "enum"
            | "typedef"
            | "template"
            | "this"
            | "goto"
            | "switch"
            | "default"
            | "inline"
            | "noinline"
            | "volatile"
            | "public"
            | "static"
            | "extern"
            | "external"
            | "interface"
            | "long"
            | "short"
            | "double"
            | "half"
            | "fixed"
            | "unsigned"
            | "input"
            | "output"
            | "hvec2"
            | "hvec3"
            | "hvec4"
            | "dvec2"
            | "dvec3"
            | "dvec4"
            | "fvec2"
            | "fvec3"
            | "fvec4"
            | "sizeof"
            | "cast"
            | "namespace"
            | "using"
            | "sampler1D"
            | "sampler3D"
            | "sampler1DShadow"
            | "sampler2DShadow"
            | "sampler2DRect"
            | "sampler3DRect"
            | "sampler2DRectShadow" => true,
            "packed" => !is_es_3,
            "invariant" | "lowp" | "mediump" | "highp" | "precision" => self.since(120, 100),
            "centroid" => self.since(120, 300) || self.has_integers(),
            "flat" => self.since(130, 100) || self.has_integers(),
            "noperspective" => self.has_integers(),
            "superp" => self.since(130, 100),
            "smooth" | "case" | "common" | "partition" | "active" | "filter" | "samplerBuffer" => self.since(130, 300),
            "row_major" => self.since(130, NEVER),
            "layout" => self.has_layouts(),
            "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint" | "patch" | "sample"
            | "subroutine" => is_es_3,
            _ if is_image_type(word) => self.since(130, if word.ends_with("Shadow") { NEVER } else { 300 }),
            _ if is_es_3 => Type::named(word).is_some() && !word.contains("CubeArray") && !word.contains("External"),
            _ => self.named_type(word).is_some(),
        }
    }
}

fn is_image_type(word: &str) -> bool {
    let plain = ["1D", "2D", "3D", "Cube", "1DArray", "2DArray", "Buffer"];
    let shadows = ["1DShadow", "2DShadow", "1DArrayShadow", "2DArrayShadow"];
    match word.split_once("image") {
        Some(("", target)) => plain.contains(&target) || shadows.contains(&target),
        Some(("i" | "u", target)) => plain.contains(&target),
        _ => false,
    }
}
