//! Fetches from a buffer texture, whose texels lie in a buffer object (3.3 §3.9.7).

use patina_image::Layout;
use patina_shader::{Access, SampleRequest};
use patina_simd::{I32x8, Isa};

use crate::color::ColorRegister;
use crate::{Bits, BufferTexture};

/// A texel outside the buffer is zeros.
#[inline(always)]
pub fn fetch<S: Isa>(texture: &BufferTexture, request: &SampleRequest, to: &mut ColorRegister) {
    let BufferTexture { texels, format, texel_bytes, .. } = texture;
    let count = I32x8::<S>::splat(texture.texel_count() as i32);
    let bytes = &texels.store.bytes_and_slack()[texels.range.start..];
    for block in Bits(request.blocks.into()) {
        if request.access == Access::Size {
            to[0].set_bits(block, count);
            continue;
        }
        let indices = request.coordinates[0].get_bits::<S>(block);
        let is_inside = count.greater(indices).and_not(indices >> 31);
        let mut items = [[0; 4]; 8];
        for (item, index) in items.iter_mut().zip((indices & is_inside).to_array()) {
            *item = bytemuck::pod_read_unaligned(&bytes[index as usize * texel_bytes..][..16]);
        }
        let mut words = I32x8::from_items(items);
        for word in &mut words {
            *word = *word & is_inside;
        }
        let mut color = format.decode(words);
        // A buffer has red first.
        if format.layout == Layout::BGRA8 {
            color.swap(0, 2);
        }
        for channel in 0..4 {
            to[channel].set(block, color[channel]);
        }
    }
}
