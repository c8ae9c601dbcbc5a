//! The vector code that fetches attributes gives what `ElementFormat::decode` defines, by each way of reaching them.

use proptest::prelude::*;

use super::*;

fn format() -> impl Strategy<Value = ElementFormat> {
    use Conversion::*;
    use Scalar::*;
    let scalar =
        prop::sample::select(&[I8, U8, I16, U16, I32, U32, F16, F32, F64, Fixed, PackedSigned, PackedUnsigned]);
    let conversion = prop::sample::select(&[Plain, Normalized, NormalizedAboutZero, Integer]);
    (scalar, 1..=4u8, conversion, any::<bool>()).prop_map(|(scalar, components, conversion, swaps)| ElementFormat {
        is_bgra: swaps && components == 4 && (scalar == U8 || scalar.is_packed()),
        ..ElementFormat::new(scalar, components, conversion)
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn fetching_matches_decoding(
        format in format(),
        bytes in prop::collection::vec(any::<u8>(), 0..3000),
        offset in -20..20i64,
        stride in 0..40usize,
        indices in prop::option::of(prop::collection::vec(any::<u8>(), 150)),
        is_stored: bool,
    ) {
        let store = DataStore::copy_of(&bytes).unwrap();
        let sources = [if is_stored { Source::Stored(&store) } else { Source::Lent(&bytes) }];
        let streams = [Stream { offset, ..Stream::new(attribute::TEX_COORD, format, 0, stride) }];
        let runs = [Run::new(Topology::Points, 0, 150)];
        let list = indices.as_ref().map(|list| Indices { source: Source::Lent(list), offset: 0, kind: IndexType::U8, restart: None });
        let draw = Draw { indices: list, ..Draw::new(&sources, &streams, &runs) };
        let mut fetched = Vec::new();
        Renderer::default().capture(&draw, &[[0.0, 0.0, 0.0, 1.0]; attribute::COUNT], &mut |primitive| {
            if let Captured::Point(vertex) = primitive {
                fetched.push(vertex.tex_coords[0]);
            }
        });
        prop_assert_eq!(fetched.len(), 150);
        for (element, value) in fetched.into_iter().enumerate() {
            let vertex = indices.as_ref().map_or(element, |list| list[element].into());
            let start = usize::try_from(offset + (vertex * stride) as i64).ok();
            let given = start.and_then(|start| bytes.get(start..start + format.bytes()));
            let expected = format.decode(given.unwrap_or(&[0; ElementFormat::MAX_BYTES]));
            // A half float's NaN may come out as any NaN.
            let bits = |value: f32| if format.scalar == Scalar::F16 && value.is_nan() { 1 } else { value.to_bits() };
            prop_assert_eq!(value.map(bits), expected.map(bits));
        }
    }
}
