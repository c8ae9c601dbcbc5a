//! A short cut for shaders that only multiply an 8-bit texel by a colour, as toolkits' do. The texel goes to the colour
//! register in one step, as it does in fixed function, and the shader's code does not run.

use patina_shader::{Factor, Modulation, SampleRequest};
use patina_simd::{F32x8, Isa, Lanes};

use super::{Batch, Registers};
use crate::color::{Narrow, Shade};
use crate::sample::{narrow_texel, wide_texel};
use crate::{Bits, Shader};

/// Leaves a narrow colour in register 0. Returns false, having done nothing, if the texture is not a plain 8-bit one.
#[inline(always)]
pub(super) fn run<S: Isa>(
    shader: &Shader,
    &Modulation { coordinates: [s, t], has_texel, factors }: &Modulation<Factor>,
    batch: &Batch,
    inputs: &[Lanes],
    Registers { colors: [colors, ..], sampler, .. }: &mut Registers,
) -> bool {
    let blocks = batch.covered_blocks::<S>();
    let request = SampleRequest::plain(0, [&inputs[s], &inputs[t], &Lanes::ZERO], blocks);
    let Some(Some(bound)) = shader.textures.first() else { return false };
    let Some(texture) = bound.texture.as_bytes().filter(|texture| texture.can_serve(&request)) else { return false };
    texture.sample::<S>(bound.lod_bias, request.coordinates, blocks, &mut sampler.bytes, colors);

    if let [Factor::Steady(red), Factor::Steady(green), Factor::Steady(blue), Factor::Steady(alpha)] = factors
        && [red, green, blue, alpha].iter().all(|factor| (0.0..=1.0).contains(factor))
    {
        let factor = Narrow::<S>::splat([red, green, blue, alpha]);
        // A channel with no texel in it has one in its place.
        let floor = Narrow::splat(has_texel.map(|has_texel| if has_texel { 0.0 } else { 1.0 }));
        for block in Bits(blocks.into()) {
            narrow_texel(colors, block).max(floor).times(factor).store(colors, block);
        }
        return true;
    }
    // The factors may exceed one, which a narrow colour cannot hold.
    for block in Bits(blocks.into()) {
        let mut color = wide_texel(Narrow::<S>::load(colors, block)).0;
        for channel in 0..4 {
            let factor = match factors[channel] {
                Factor::Steady(value) => F32x8::splat(value),
                Factor::Input(index) => inputs[index].get(block),
            };
            color[channel] = if has_texel[channel] { color[channel] * factor } else { factor };
        }
        Narrow::from_channels(color).store(colors, block);
    }
    true
}
