//! What a state reads of the vertices, and what can be known of them without looking.

use patina_shader::{EMITTING_LANES, Port, attribute};

use super::Inputs;
use crate::plan::Traits;
use crate::record::{Demands, MAX_ELEMENTS, States};
use crate::{Bits, FogDistance, PolygonMode, RasterState, ShadingState, VertexState};

/// These count only as streams. Otherwise the lighting state has the value.
pub const MATERIAL_ATTRIBUTES: u64 = (1 << attribute::COUNT) - (1 << attribute::MATERIAL);

const fn bit(attribute: u8) -> u64 {
    1 << attribute
}

pub fn demands(vertex: &VertexState, raster: &RasterState, shading: &ShadingState) -> Demands {
    let inputs = vertex.shader.as_ref().map_or(&[][..], |shader| shader.stage.inputs());
    Demands {
        attributes: wanted_attributes(vertex, raster, shading),
        needs_vertex_ids: inputs.iter().any(|signal| signal.port == Port::VertexId),
        // The least still fills a batch of the geometry shader, with adjacency too.
        capacity: (4 * MAX_ELEMENTS / vertex.amplification().next_power_of_two())
            .clamp(2 * EMITTING_LANES, MAX_ELEMENTS),
    }
}

/// A bit for each attribute that may matter.
fn wanted_attributes(vertex: &VertexState, raster: &RasterState, shading: &ShadingState) -> u64 {
    let when = |condition: bool, bits: u64| if condition { bits } else { 0 };
    let always =
        bit(attribute::POSITION) | when(raster.polygons.mode != [PolygonMode::Fill; 2], bit(attribute::EDGE_FLAG));
    if let Some(shader) = &vertex.shader {
        return shader.stage.inputs().iter().fold(always, |all, signal| match signal.port {
            Port::Attribute(attribute) => all | bit(attribute),
            _ => all,
        });
    }
    let mut wanted = always
        | when(vertex.lighting.as_ref().is_none_or(|lighting| lighting.color_material != 0), bit(attribute::COLOR))
        | when(vertex.lighting.is_some(), bit(attribute::NORMAL) | MATERIAL_ATTRIBUTES)
        | when(vertex.generates_from_normal(), bit(attribute::NORMAL))
        | when(raster.points.size_from_array, bit(attribute::POINT_SIZE))
        | when(vertex.fog_distance == FogDistance::Coordinate, bit(attribute::FOG))
        | when(shading.color_sum && vertex.lighting.is_none(), bit(attribute::SECONDARY_COLOR));
    for unit in &shading.units {
        wanted |= bit(attribute::TEX_COORD + unit.unit);
    }
    for signal in shading.shader.iter().flat_map(|shader| shader.stage.inputs()) {
        match signal.port {
            Port::TexCoord(unit) => wanted |= bit(attribute::TEX_COORD + unit),
            Port::SecondaryColor => wanted |= bit(attribute::SECONDARY_COLOR),
            _ => {}
        }
    }
    wanted
}

pub fn traits(States { vertex, shading, .. }: States, inputs: &Inputs) -> Traits {
    if vertex.shader.is_some() {
        return Traits { projective: u8::MAX, has_one_color: false };
    }
    let mut projective = 0;
    for unit in Bits(shading.units.iter().fold(0, |all, unit| all | 1 << unit.unit)) {
        let attribute = attribute::TEX_COORD + unit as u8;
        let has_q = match inputs.stream(attribute) {
            Some(stream) => stream.format.components == 4,
            None => inputs.constants.get(attribute)[3] != 1.0,
        };
        projective |= u8::from(has_q) << unit;
    }
    for set in &vertex.coordinates {
        let changes_q = set.matrix.is_some_and(|m| [m[3], m[7], m[11], m[15]] != [0.0, 0.0, 0.0, 1.0]);
        projective |= u8::from(changes_q || set.generate[3].is_some()) << set.unit;
    }
    let colors = bit(attribute::COLOR) | bit(attribute::SECONDARY_COLOR);
    Traits { projective, has_one_color: vertex.lighting.is_none() && inputs.streamed & colors == 0 }
}
