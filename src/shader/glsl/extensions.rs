//! The extensions of the language, and their names in `#extension`.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    ("GL_EXT_draw_instanced", Extensions::DRAW_INSTANCED),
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

impl Extensions {
    /// Those among a context's extensions that concern shaders. The ES ones are always there, since a desktop context
    /// has their function and no names for it.
    pub fn among<'a>(names: impl Iterator<Item = &'a str>) -> Extensions {
        let named =
            names.filter_map(|name| DESKTOP_EXTENSIONS.iter().chain(EXTERNAL_EXTENSIONS).find(|row| row.0 == name));
        named.chain(ES_EXTENSIONS).map(|row| row.1).collect()
    }

    /// Those among `self` that a shader of this version could enable, with their names.
    pub(super) fn named_in(self, is_es: bool, version: u32) -> impl Iterator<Item = (&'static str, Extensions)> {
        let tables: [&[_]; 2] = match (is_es, version) {
            (false, _) => [DESKTOP_EXTENSIONS, &[]],
            (true, 100) => [ES_EXTENSIONS, &EXTERNAL_EXTENSIONS[..1]],
            (true, _) => [EXTERNAL_EXTENSIONS, &[]],
        };
        tables.into_iter().flatten().copied().filter(move |row| self.contains(row.1))
    }
}
