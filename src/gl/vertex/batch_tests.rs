use patina_shader::attribute::{COLOR, TEX_COORD};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::gl::vertex::topology::TOPOLOGIES;

/// Position, colour and texture coordinates.
type Vertex = [[f32; 4]; 3];
const SLOTS: [u8; 3] = [POSITION, COLOR, TEX_COORD];

/// The points, lines, triangles or quadrilaterals of a run, as 2.1 §2.6.1 defines them.
fn assemble(topology: Topology, vertices: &[Vertex]) -> Vec<Vec<Vertex>> {
    let count = vertices.len();
    let pick = |indices: &[usize]| indices.iter().map(|&index| vertices[index]).collect::<Vec<_>>();
    let groups = |size| vertices.chunks_exact(size).map(<[Vertex]>::to_vec).collect();
    match topology {
        Topology::Points => groups(1),
        Topology::Lines => groups(2),
        Topology::Triangles => groups(3),
        Topology::Quads | Topology::LinesAdjacency => groups(4),
        Topology::TrianglesAdjacency => groups(6),
        Topology::LineStripAdjacency => (3..count).map(|i| pick(&[i - 3, i - 2, i - 1, i])).collect(),
        Topology::TriangleStripAdjacency => Vec::from_iter((count >= 6).then(|| vertices[..count / 2 * 2].to_vec())),
        Topology::LineLoop if count > 1 => (0..count).map(|i| pick(&[i, (i + 1) % count])).collect(),
        Topology::LineStrip | Topology::LineLoop => (1..count).map(|i| pick(&[i - 1, i])).collect(),
        Topology::TriangleStrip => (2..count).map(|i| pick(&[i - 2 + i % 2, i - 1 - i % 2, i])).collect(),
        Topology::TriangleFan | Topology::Polygon => (2..count).map(|i| pick(&[0, i - 1, i])).collect(),
        Topology::QuadStrip => (3..count).step_by(2).map(|i| pick(&[i - 3, i - 2, i, i - 1])).collect(),
    }
}

fn drain(batch: &mut Batch) -> Vec<Vec<Vertex>> {
    let primitives = batch.drain(false, |draw, current| {
        let bytes = draw.sources[0].bytes();
        let read = |vertex: u32, slot: u8| match draw.streams.iter().find(|stream| stream.attribute == slot) {
            Some(stream) => {
                let element =
                    &bytes[stream.offset as usize + vertex as usize * stream.stride..][..stream.format.bytes()];
                Attribute::from_slice(slot, bytemuck::cast_slice(element)).value
            }
            None => current[slot as usize],
        };
        let of_run = |run: &Run| {
            let vertices = (run.first..run.first + run.count).map(|vertex| SLOTS.map(|slot| read(vertex, slot)));
            assemble(run.topology, &vertices.collect::<Vec<_>>())
        };
        draw.runs.iter().flat_map(of_run).collect()
    });
    primitives.unwrap_or_default()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn widening_merging_and_splitting_keep_every_primitive(
        pairs in prop::collection::vec((0..14usize, prop::collection::vec((0..5usize, 1..=4usize, 0..50u8), 0..60)), 1..6),
        limit in 60..200usize,
    ) {
let mut batch = Batch { keeps_runs_apart: limit % 2 == 0, ..Batch::default() };
let mut current = initial_values();
let mut drawn = Vec::new();
let mut expected = Vec::new();
        for (mode, calls) in pairs {
let topology = TOPOLOGIES[mode];
let mut vertices = Vec::new();
            batch.begin(topology, limit).unwrap();
            for (which, size, value) in calls {
                let attribute = Attribute::from_slice(SLOTS[which.saturating_sub(2)], &[f32::from(value); 4][..size]);
                current[attribute.slot as usize] = attribute.value;
                vertices.extend((attribute.slot == POSITION).then(|| SLOTS.map(|slot| current[slot as usize])));
                if !batch.add(attribute).unwrap() {
                    drawn.extend(drain(&mut batch));
                    prop_assert!(batch.add(attribute).unwrap());
                }
            }
            batch.end();
            expected.extend(assemble(topology, &vertices));
        }
        drawn.extend(drain(&mut batch));
        prop_assert_eq!(drawn, expected);
    }
}
