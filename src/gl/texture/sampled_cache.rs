//! The textures that the renderer was last given, kept so that binding one again costs no description of it.
//!
//! `Context::texture_changed` empties the cache.

use std::sync::Arc;

use super::sampler_state::SamplerState;

/// What decides how a texture is sampled, besides the texture.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setting {
    /// That of the unit's sampler object.
    pub state: Option<SamplerState>,
    pub is_seamless: bool,
    /// A shader may fetch from levels that the filters do not use.
    pub may_fetch: bool,
    /// OpenGL ES has more rules for completeness.
    pub is_es: bool,
}

/// What the renderer has taken of a texture lately, where that depends on no other texture or palette.
#[derive(Default)]
pub(super) struct SampledCache(Vec<(Setting, Arc<patina_render::Texture>)>);

impl SampledCache {
    /// Programs use a texture with a few samplers at most.
    const CAPACITY: usize = 4;

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn get(&self, setting: &Setting) -> Option<Arc<patina_render::Texture>> {
        self.0.iter().find(|(known, _)| known == setting).map(|(_, texture)| texture.clone())
    }

    pub fn insert(&mut self, setting: Setting, texture: Arc<patina_render::Texture>) {
        self.0.truncate(Self::CAPACITY - 1);
        self.0.reserve_exact(1);
        self.0.insert(0, (setting, texture));
    }
}
