//! Texture sampling (3.3 §3.9.10 to §3.9.18). There are three ways, and all take a batch of blocks at a time:
//!
//! - `bytes` filters plain 8-bit textures in 16-bit lanes, with one level of detail for each block.
//! - `batch` serves every format, kind and lookup.
//! - `general` is the specification written out. It serves stored borders, detail and sharpening, and the tests hold the
//!   others to it.

mod batch;
mod block_lod;
mod buffer;
mod bytes;
mod color_table;
mod cube;
mod gather;
mod general;
mod lod;
mod prepared;

use std::marker::PhantomData;

use bytemuck::Zeroable;
pub use bytes::{narrow_texel, to_wide, wide_texel};
pub use general::gather_words;
use patina_shader::{Access, SampleRequest, Samplers};
use patina_simd::{F32x8, Isa, Lanes, Level, VectorCode, dispatch, outline};
pub use prepared::Prepared;

use super::{BoundTexture, Shader, Wrap};
use crate::color::ColorRegister;

/// Settles pixel centres that fall on a texel's edge, in texels. Interpolation may leave them just short of it.
const NUDGE: f32 = 1.0 / 2048.0;

/// Eight sets of texture coordinates, or of their changes.
type Vector<S> = [F32x8<S>; 3];

/// One thread's memory for sampling.
#[derive(Zeroable)]
pub struct SamplerWorkspace {
    pub bytes: bytes::ByteWorkspace,
    batch: batch::BatchWorkspace,
}

/// Folds coordinates into [0, 1], for GL_MIRRORED_REPEAT.
#[inline(always)]
fn mirror<S: Isa>(coordinate: F32x8<S>) -> F32x8<S> {
    F32x8::splat(1.0) - ((coordinate * 0.5).fract() * 2.0 - 1.0).abs()
}

/// What the wrap mode does to coordinates before they repeat or are clamped. The image has `size` texels, and there are
/// `scale` of them to a unit.
#[inline(always)]
fn fold<S: Isa>(wrap: Wrap, coordinate: F32x8<S>, size: f32, scale: f32) -> F32x8<S> {
    // A mirrored image has itself, not the border, on the side of the origin.
    let first_centre = 0.5 / scale;
    match wrap {
        Wrap::Repeat | Wrap::ClampToEdge | Wrap::ClampToBorder => coordinate,
        Wrap::MirroredRepeat => mirror(coordinate),
        Wrap::Clamp => coordinate.clamp(0.0, size / scale),
        Wrap::MirrorClamp => coordinate.abs().clamp(first_centre, size / scale),
        Wrap::MirrorClampToEdge | Wrap::MirrorClampToBorder => coordinate.abs().max(F32x8::splat(first_centre)),
    }
}

/// Answers any request, in floats or integers.
#[inline(always)]
pub fn sample_wide<S: Isa>(
    bound: &BoundTexture,
    request: &SampleRequest,
    workspace: &mut SamplerWorkspace,
    to: &mut ColorRegister,
) {
    let texture = &*bound.texture;
    let shows_border = texture.has_border && !texture.is_seamless_cube();
    if request.access == Access::Filter && (shows_border || texture.detail.is_some()) {
        general::sample::<S>(bound, request, to);
    } else {
        batch::sample::<S>(bound, request, &mut workspace.batch, to);
    }
    if let (Some(table), Access::Filter) = (&texture.color_table, request.access) {
        outline!(S, color_table::look_up::<S>(table, request.blocks, to));
    }
}

/// Answers a request as a draw would, or with the general sampler, which only filters and has no seamless cubes.
/// Tests compare the two.
pub fn sample_alone(bound: &BoundTexture, request: &SampleRequest, is_general: bool, level: Level) -> ColorRegister {
    struct Alone<'a>(&'a BoundTexture, &'a SampleRequest<'a>, bool);
    impl VectorCode for Alone<'_> {
        type Output = ColorRegister;

        #[inline(always)]
        fn run<S: Isa>(self) -> ColorRegister {
            let Alone(bound, request, is_general) = self;
            let mut result = [Lanes::ZERO; 4];
            if is_general {
                general::sample::<S>(bound, request, &mut result);
            } else {
                sample_wide::<S>(bound, request, &mut bytemuck::zeroed_box(), &mut result);
            }
            result
        }
    }
    dispatch(level, Alone(bound, request, is_general))
}

/// A shader's textures.
pub struct ShaderSamplers<'a, S> {
    shader: &'a Shader,
    workspace: &'a mut SamplerWorkspace,
    isa: PhantomData<S>,
}

impl<'a, S> ShaderSamplers<'a, S> {
    pub fn new(shader: &'a Shader, workspace: &'a mut SamplerWorkspace) -> Self {
        ShaderSamplers { shader, workspace, isa: PhantomData }
    }
}

impl<S: Isa> Samplers for ShaderSamplers<'_, S> {
    fn sample(&mut self, request: &SampleRequest, rgba: &mut [Lanes; 4]) {
        let Some(Some(bound)) = self.shader.textures.get(request.sampler) else {
            if let Some(texture) = self.shader.buffer_textures.iter().find(|texture| texture.sampler == request.sampler)
            {
                return outline!(S, buffer::fetch::<S>(texture, request, rgba));
            }
            let values = match request.access {
                Access::Filter | Access::Fetch => [0.0, 0.0, 0.0, 1.0],
                Access::Gather(3) => [1.0; 4],
                Access::Gather(_) | Access::Size => [0.0; 4],
            };
            return rgba.iter_mut().zip(values).for_each(|(channel, value)| channel.0.fill(value));
        };
        match bound.texture.as_bytes() {
            Some(bytes) if bytes.serves_shader(request) => outline!(S, {
                bytes.sample::<S>(bound.lod_bias, request.coordinates, request.blocks, &mut self.workspace.bytes, rgba);
                to_wide::<S>(request.blocks, rgba)
            }),
            _ => sample_wide::<S>(bound, request, self.workspace, rgba),
        }
    }
}
