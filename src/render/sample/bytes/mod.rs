//! The sampler for 8-bit 1D, 2D and cube textures. Each block of pixels has one level of detail.
//!
//! It leaves each channel as a 16-bit lane of -128 times its byte. `narrow_texel` and `to_wide` take it from there.

mod bilinear;
mod srgb;

use bilinear::{Addresses, MipLevel};
use bytemuck::Zeroable;
use patina_image::{Layout, Precision};
use patina_shader::{Access, Lod, SampleRequest};
use patina_simd::{BLOCKS, I16x16, I32x8, Isa, Lanes, outline};

use super::block_lod::{BlockLod, Choice};
use super::cube::{CubeFaces, FACES};

use super::mirror;
use crate::blocks::BlockRange;
use crate::color::{ColorRegister, Narrow, Shade, Wide};
use crate::{Bits, Filter, Swizzle, Texture, TextureKind, Wrap};

#[derive(Zeroable)]
pub struct ByteWorkspace {
    plane: PlaneWorkspace,
    faces: Lanes,
    on_face: [Lanes; 2],
    of_face: ColorRegister,
}

#[derive(Zeroable)]
struct PlaneWorkspace {
    choice: Choice,
    shifted: [Lanes; 2],
    next_tap: ColorRegister,
    tap: TapWorkspace,
}

#[derive(Zeroable)]
struct TapWorkspace {
    mirrored: [Lanes; 2],
    addresses: Addresses,
    next_level: ColorRegister,
}

pub struct ByteTexture {
    lod: BlockLod,
    /// For a cube map, all those of each face in turn.
    levels: Vec<MipLevel>,
    is_cube: bool,
    is_mirrored: [bool; 2],
    needs_lod: bool,
    /// Whether `batch` would give floats sooner.
    is_slow_in_floats: bool,
    /// For texels of one or two channels.
    spread: Option<Spread>,
}

/// How one or two stored channels become four. Each array has a word for blue with red, and one for green with alpha.
#[derive(Clone, Copy)]
struct Spread {
    /// The halves that take the first channel, and those that take the second.
    masks: [[i32; 2]; 2],
    ones: [i32; 2],
}

impl Spread {
    fn new([red, green, blue, alpha]: [Swizzle; 4]) -> Spread {
        let halves = |source: Swizzle, value: i16| {
            [[blue, red], [green, alpha]]
                .map(|pair| bytemuck::cast(pair.map(|own| if own == source { value } else { 0 })))
        };
        Spread { masks: [halves(Swizzle::Red, -1), halves(Swizzle::Green, -1)], ones: halves(Swizzle::One, -128 * 255) }
    }

    /// The filters leave a texel's first byte where blue would be, and its second where green would be.
    #[inline(always)]
    fn apply<S: Isa>(self, blocks: u32, texels: &mut ColorRegister) {
        for block in Bits(blocks.into()) {
            let Narrow([even, odd]) = Narrow::<S>::load(texels, block);
            let channels = [even.spread_low().as_i32(), odd.spread_low().as_i32()];
            for n in 0..2 {
                texels[n].set_bits(
                    block,
                    (channels[0] & self.masks[0][n]) | (channels[1] & self.masks[1][n]) | self.ones[n],
                );
            }
        }
    }
}

impl ByteTexture {
    /// None if the texture needs another sampler.
    pub fn new(texture: &Texture) -> Option<ByteTexture> {
        let format = texture.format;
        let [across, up, _] = texture.wrap();
        let wrap = [across, if texture.kind == TextureKind::OneD { Wrap::ClampToEdge } else { up }];
        let is_plain = matches!(texture.kind, TextureKind::OneD | TextureKind::TwoD | TextureKind::Rectangle | TextureKind::Cube)
                && !(texture.has_border || texture.detail.is_some() || texture.is_seamless_cube())
                && texture.color_table.is_none()
                && format.precision() == Precision::Unorm8
                // The filters would decode the border colour too.
                && (!format.srgb || format.layout == Layout::BGRA8 && !wrap.iter().any(|wrap| wrap.reaches_border(true)))
                && (format.layout != Layout::BGRA8 || texture.swizzle == Swizzle::IDENTITY)
                && !wrap.iter().any(|wrap| {
                    matches!(wrap, Wrap::MirrorClamp | Wrap::MirrorClampToEdge | Wrap::MirrorClampToBorder)
                })
                && texture.images.iter().all(|image| MipLevel::fits(image));
        if !is_plain {
            return None;
        }
        let is_rectangle = texture.kind == TextureKind::Rectangle;
        let stored_border = texture.stored_border();
        let border_byte =
            |channel: usize| ((stored_border[channel] * 255.0 + 0.5) as i32) << format.field(channel).shift;
        let border = (0..format.layout.channels()).fold(0, |word, channel| word | border_byte(channel));
        let faces = texture.kind.images();
        let by_face = (0..faces).flat_map(|face| texture.images.iter().skip(face).step_by(faces));
        let spread = (format.layout != Layout::BGRA8).then(|| Spread::new(texture.sources()));
        let mixes_nothing = !texture.needs_lod() && texture.sampler.magnify == Filter::Nearest;
        Some(ByteTexture {
            lod: BlockLod::new(texture),
            levels: by_face.map(|image| MipLevel::new(image, wrap, border, is_rectangle, format.srgb)).collect(),
            is_cube: faces > 1,
            is_mirrored: wrap.map(|wrap| wrap == Wrap::MirroredRepeat),
            needs_lod: texture.needs_lod(),
            is_slow_in_floats: spread.is_some() || (mixes_nothing && !format.srgb) || texture.is_one_texel(),
            spread,
        })
    }

    /// Whether it can answer a shader's request. A shader can compare a lookup with one that has its own gradients,
    /// and on a cube the level of detail changes too quickly for one per block to pass that.
    #[inline(always)]
    pub fn can_serve(&self, request: &SampleRequest) -> bool {
        request.access == Access::Filter
            && request.offset == [0; 3]
            && (!self.needs_lod || (matches!(request.lod, Lod::Implicit) && !self.is_cube))
    }

    /// Whether it is also the quickest way to floats.
    #[inline(always)]
    pub(super) fn serves_shader(&self, request: &SampleRequest) -> bool {
        !self.is_slow_in_floats && self.can_serve(request)
    }

    /// Samples the blocks that have a bit in `blocks`. `bias` is the texture unit's.
    #[inline(always)]
    pub fn sample<S: Isa>(
        &self,
        bias: f32,
        [s, t, r]: [&Lanes; 3],
        blocks: u32,
        workspace: &mut ByteWorkspace,
        to: &mut ColorRegister,
    ) {
        if self.is_cube {
            outline!(S, self.sample_cube::<S>(bias, [s, t, r], blocks, workspace, to));
        } else if self.needs_lod || self.is_mirrored != [false; 2] {
            self.sample_plane::<S>(&self.levels, bias, [s, t], blocks, &mut workspace.plane, to);
        } else {
            let linear = if self.lod.sampler.magnify == Filter::Linear { blocks } else { 0 };
            self.levels[0].sample::<S>([s, t], blocks, linear, &mut workspace.plane.tap.addresses, to);
        }
        if let Some(spread) = self.spread {
            spread.apply::<S>(blocks, to);
        }
    }

    /// A block that spans faces is sampled on each as a whole, so its level of detail has no jump at their edge.
    #[inline(always)]
    fn sample_cube<S: Isa>(
        &self,
        bias: f32,
        [x, y, z]: [&Lanes; 3],
        blocks: u32,
        workspace: &mut ByteWorkspace,
        to: &mut ColorRegister,
    ) {
        let ByteWorkspace { plane, faces, on_face, of_face } = workspace;
        let levels = &self.levels;
        let mut blocks_on = [0u32; FACES];
        for block in Bits(blocks.into()) {
            let face = CubeFaces::<S>::of([x.get(block), y.get(block), z.get(block)]).face;
            faces.set_bits(block, face);
            for n in 0..FACES {
                blocks_on[n] |= u32::from(face.equal(I32x8::splat(n as i32)).any()) << block;
            }
        }
        for (face, levels) in levels.chunks(levels.len() / FACES).enumerate().filter(|&(face, _)| blocks_on[face] != 0)
        {
            for block in Bits(blocks_on[face].into()) {
                let [s, t, _] =
                    CubeFaces::<S>::from_face(face, [x.get(block), y.get(block), z.get(block)]).coordinates();
                on_face[0].set(block, s);
                on_face[1].set(block, t);
            }
            self.sample_plane::<S>(levels, bias, [&on_face[0], &on_face[1]], blocks_on[face], plane, of_face);
            for block in Bits(blocks_on[face].into()) {
                let lanes = faces.get_bits::<S>(block).equal(I32x8::splat(face as i32));
                for n in 0..2 {
                    to[n].set(block, to[n].get(block).replace(lanes, of_face[n].get(block)));
                }
            }
        }
    }

    /// Samples the blocks that have a bit in `all`.
    #[inline(always)]
    fn sample_plane<S: Isa>(
        &self,
        levels: &[MipLevel],
        bias: f32,
        coordinates: [&Lanes; 2],
        all: u32,
        workspace: &mut PlaneWorkspace,
        to: &mut ColorRegister,
    ) {
        let choice = &mut workspace.choice;
        if self.needs_lod {
            outline!(S, self.lod.choose::<S>(bias, coordinates, all, choice));
        } else {
            choice.linear = if self.lod.sampler.magnify == Filter::Linear { all } else { 0 };
            choice.levels = Default::default();
            choice.has_next = 0;
            choice.has_several_taps = 0;
        }
        if choice.has_several_taps & all == 0 {
            self.tap::<S>(levels, coordinates, choice, all, &mut workspace.tap, to);
        } else {
            outline!(S, self.average_taps::<S>(levels, coordinates, all, workspace, to));
        }
    }

    #[inline(always)]
    fn average_taps<S: Isa>(
        &self,
        levels: &[MipLevel],
        coordinates: [&Lanes; 2],
        mut blocks: u32,
        workspace: &mut PlaneWorkspace,
        to: &mut ColorRegister,
    ) {
        let PlaneWorkspace { choice, shifted, next_tap, tap: workspace } = workspace;
        let mut tap = 0.0;
        let taps = choice.taps.as_flattened();
        while blocks != 0 {
            for block in Bits(blocks.into()) {
                let along = (tap + 0.5) / taps[block] - 0.5;
                for n in 0..2 {
                    shifted[n]
                        .set(block, coordinates[n].get::<S>(block) + choice.axis[n].as_flattened()[block] * along);
                }
            }
            self.tap::<S>(
                levels,
                [&shifted[0], &shifted[1]],
                choice,
                blocks,
                workspace,
                if tap == 0.0 { to } else { next_tap },
            );
            let share = if tap == 0.0 { 0 } else { (32768.0 / (tap + 1.0)) as i32 * 0x1_0001 };
            for block in Bits(blocks.into()) {
                mix_in::<S>(to, next_tap, block, share);
                blocks &= !(u32::from(taps[block] <= tap + 1.0) << block);
            }
            tap += 1.0;
        }
    }

    /// Takes one sample in each of `blocks`, a level at a time.
    #[inline(always)]
    fn tap<S: Isa>(
        &self,
        levels: &[MipLevel],
        given: [&Lanes; 2],
        choice: &Choice,
        blocks: u32,
        workspace: &mut TapWorkspace,
        to: &mut ColorRegister,
    ) {
        let TapWorkspace { mirrored, addresses, next_level } = workspace;
        let mut coordinates = given;
        for (n, folded) in mirrored.iter_mut().enumerate() {
            if self.is_mirrored[n] {
                for block in Bits(blocks.into()) {
                    folded.set(block, mirror::<S>(given[n].get(block)));
                }
                coordinates[n] = folded;
            }
        }
        let mut remaining = blocks;
        while remaining != 0 {
            let (level, same) = choice.first_level::<S>(remaining);
            let these = same & remaining;
            // A loop, so that the filters' code is there only once.
            for (level, these, texels) in
                [(level, these, &mut *to), (level + 1, these & choice.has_next, &mut *next_level)]
            {
                if these != 0 {
                    levels[level].sample::<S>(coordinates, these, choice.linear, addresses, texels);
                }
            }
            remaining &= !same;
        }
        for block in Bits((blocks & choice.has_next).into()) {
            mix_in::<S>(to, next_level, block, choice.share_of_next.as_flattened()[block % BLOCKS]);
        }
    }
}

/// `share` is out of 32768, in both halves.
#[inline(always)]
fn mix_in<S: Isa>(to: &mut ColorRegister, other: &ColorRegister, block: usize, share: i32) {
    let weight = Narrow([I32x8::<S>::splat(share).as_i16(); 2]);
    Narrow::load(to, block).lerp(Narrow::load(other, block), weight).store(to, block);
}

#[inline(always)]
pub fn narrow_texel<S: Isa>(texels: &ColorRegister, block: usize) -> Narrow<S> {
    let Narrow([a, b]) = Narrow::load(texels, block);
    let stretch = I16x16::<S>::splat(-127);
    Narrow([a.mul_q15(stretch) - a, b.mul_q15(stretch) - b])
}

/// The factor rounds up, so an unfiltered byte times 255 is never less than it was.
#[inline(always)]
pub fn wide_texel<S: Isa>(Narrow([a, b]): Narrow<S>) -> Wide<S> {
    const SCALE: f32 = 1.0 / (128.0 * 255.0);
    let blue_red = (I16x16::splat(0) - a).as_i32();
    let green_alpha = (I16x16::splat(0) - b).as_i32();
    let red = (blue_red >> 16).to_f32() * SCALE;
    let green = (green_alpha & 0xffff).to_f32() * SCALE;
    Wide([red, green, (blue_red & 0xffff).to_f32() * SCALE, (green_alpha >> 16).to_f32() * SCALE])
}

/// It may spoil the blocks that have no bit.
#[inline(always)]
pub fn to_wide<S: Isa>(blocks: u32, texels: &mut ColorRegister) {
    for block in BlockRange::around(blocks) {
        wide_texel(Narrow::<S>::load(texels, block)).store(texels, block);
    }
}
