//! Reads attributes of any format into registers.

use patina_simd::{F32x8, I32x8, Isa};

use super::{Batch, Register, vector};
use crate::record::{Element, PackedStream, Piece, Pieces};
use crate::{CurrentValues, Scalar};

const DEFAULT: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// A piece together with the values of the attributes for which it has no stream.
pub struct Inputs<'a> {
    pub vertex_count: usize,
    pub elements: &'a [Element],
    pub streamed: u64,
    bytes: &'a [u8],
    streams: &'a [PackedStream],
    constant: u64,
    constants: &'a [[f32; 4]],
}

impl<'a> Inputs<'a> {
    /// `constants` has a value for each bit of `constant`.
    pub fn new(pieces: &'a Pieces, piece: &Piece, constant: u64, constants: &'a [[f32; 4]]) -> Inputs<'a> {
        Inputs {
            vertex_count: piece.vertex_count,
            elements: piece.elements.of(&pieces.elements),
            streamed: piece.streamed,
            bytes: &pieces.bytes,
            streams: piece.streams.of(&pieces.streams),
            constant,
            constants,
        }
    }

    pub fn with_current(pieces: &'a Pieces, piece: &Piece, current: &'a CurrentValues) -> Inputs<'a> {
        Inputs::new(pieces, piece, (1 << current.len()) - 1, current)
    }

    #[inline(always)]
    pub(super) fn stream(&self, attribute: u8) -> Option<&PackedStream> {
        if self.streamed >> attribute & 1 == 0 { None } else { self.streams.iter().find(|s| s.attribute == attribute) }
    }

    #[inline(always)]
    pub(super) fn constant(&self, attribute: u8) -> [f32; 4] {
        match self.constant >> attribute & 1 {
            0 => DEFAULT,
            _ => self.constants[(self.constant & ((1 << attribute) - 1)).count_ones() as usize],
        }
    }
}

#[inline(always)]
pub(super) fn fetch<S: Isa>(inputs: &Inputs, attribute: u8, batch: Batch, to: &mut Register) {
    patina_simd::outline!(
        S,
        match inputs.stream(attribute) {
            Some(stream) => fetch_stream::<S>(inputs, stream, batch, to),
            None => vector::fill::<S>(to, batch.blocks, inputs.constant(attribute)),
        }
    )
}

#[inline(always)]
fn fetch_stream<S: Isa>(inputs: &Inputs, stream: &PackedStream, batch: Batch, to: &mut Register) {
    let (format, stride) = (stream.format, stream.stride);
    let last = (inputs.vertex_count - 1 - batch.first) * stride;
    let bytes = &inputs.bytes[stream.offset + batch.first * stride..][..last + format.bytes().max(16)];
    match (format.scalar, format.normalized) {
        (Scalar::F32, _) => {
            for block in 0..batch.blocks {
                let mut items = [[0; 4]; 8];
                for lane in 0..8 {
                    let offset = ((8 * block + lane) * stride).min(last);
                    // SAFETY: `bytes` goes on for 16 bytes after `last`.
                    items[lane] = unsafe { bytes.as_ptr().add(offset).cast::<[i32; 4]>().read_unaligned() };
                }
                let components = I32x8::<S>::from_items(items);
                for n in 0..4 {
                    to[n].set_bits(block, components[n]);
                }
            }
        }
        (Scalar::U8, true) => {
            for block in 0..batch.blocks {
                let mut words = [0; 8];
                for lane in 0..8 {
                    let offset = ((8 * block + lane) * stride).min(last);
                    // SAFETY: as above.
                    words[lane] = i32::from_le(unsafe { bytes.as_ptr().add(offset).cast::<i32>().read_unaligned() });
                }
                for n in 0..4 {
                    to[n]
                        .set(block, (I32x8::<S>::from_array(words).shr_unsigned(8 * n as i32) & 0xff).to_f32() / 255.0);
                }
            }
        }
        _ => convert_each(bytes, stream, last, 8 * batch.blocks, to),
    }
    for n in usize::from(format.components)..4 {
        for block in 0..batch.blocks {
            to[n].set(block, F32x8::<S>::splat(DEFAULT[n]));
        }
    }
}

/// The formats that are too rare for vector code (2.1 table 2.9).
fn convert_each(bytes: &[u8], stream: &PackedStream, last: usize, lanes: usize, to: &mut Register) {
    fn each<T: bytemuck::Pod + Into<f64>>(
        (bytes, stream, last, lanes, to): (&[u8], &PackedStream, usize, usize, &mut Register),
        normalize: impl Fn(f64) -> f64,
    ) {
        for (n, component) in to.iter_mut().enumerate().take(stream.format.components.into()) {
            for (lane, slot) in component.0[..lanes].iter_mut().enumerate() {
                let start = (lane * stream.stride).min(last) + n * size_of::<T>();
                let value = bytemuck::pod_read_unaligned::<T>(&bytes[start..][..size_of::<T>()]).into();
                *slot = if stream.format.normalized { normalize(value) } else { value } as f32;
            }
        }
    }
    let job = (bytes, stream, last, lanes, to);
    match stream.format.scalar {
        Scalar::I8 => each::<i8>(job, |value| (2.0 * value + 1.0) / f64::from(u8::MAX)),
        Scalar::U8 => each::<u8>(job, |value| value / f64::from(u8::MAX)),
        Scalar::I16 => each::<i16>(job, |value| (2.0 * value + 1.0) / f64::from(u16::MAX)),
        Scalar::U16 => each::<u16>(job, |value| value / f64::from(u16::MAX)),
        Scalar::I32 => each::<i32>(job, |value| (2.0 * value + 1.0) / f64::from(u32::MAX)),
        Scalar::U32 => each::<u32>(job, |value| value / f64::from(u32::MAX)),
        Scalar::F32 => each::<f32>(job, |value| value),
        Scalar::F64 => each::<f64>(job, |value| value),
    }
}
