//! How a fragment shader's inputs come from the vertices, and which of its outputs go where.

use patina_shader::{Bound, Interpolation, Port, Signal};

use super::Varyings;
use crate::record::States;
use crate::{Fallible, Grow, MAX_DRAW_BUFFERS};

/// The colour register of a shader's second source. Its other outputs are in the registers of their numbers.
pub const SECOND_SOURCE: usize = MAX_DRAW_BUFFERS;

#[derive(Clone, Copy, Debug)]
pub enum Wire {
    /// Neighbouring inputs take neighbouring words of the records, which are all smooth or all flat.
    Words {
        first_input: u16,
        count: u16,
        first_word: u16,
        is_flat: bool,
    },
    /// An input that needs anything else.
    Input(u16, Signal),
    /// A colour register, with the output in each channel that the shader writes.
    Color(u8, [Option<u8>; 4]),
    Depth(u8),
}

impl Wire {
    pub fn needs_weights(&self) -> bool {
        match *self {
            Wire::Words { is_flat, .. } => !is_flat,
            Wire::Input(_, signal) => !matches!(signal.port, Port::FragCoord | Port::FrontFacing),
            Wire::Color(..) | Wire::Depth(_) => false,
        }
    }
}

/// Appends the wires of the inputs.
pub fn wire_inputs(states: States, stage: &Bound, varyings: &Varyings, wires: &mut Vec<Wire>) -> Fallible {
    wires.make_room(stage.inputs().len())?;
    let first_wire = wires.len();
    for (input, &signal) in (0..).zip(stage.inputs()) {
        let Some((word, is_flat)) = plain_word(states, varyings, signal) else {
            wires.push(Wire::Input(input, signal));
            continue;
        };
        match wires[first_wire..].last_mut() {
            Some(Wire::Words { count, first_word, is_flat: alike, .. })
                if *first_word + *count == word && *alike == is_flat =>
            {
                *count += 1
            }
            _ => wires.push(Wire::Words { first_input: input, count: 1, first_word: word, is_flat }),
        }
    }
    Ok(())
}

/// The word of an input that is the same for both sides and all classes of primitive, and whether it is flat.
fn plain_word(states: States, varyings: &Varyings, Signal { port, component }: Signal) -> Option<(u16, bool)> {
    let points = &states.raster.points;
    let is_plain = match port {
        Port::Color | Port::SecondaryColor => varyings.back_offset == 0,
        Port::Fog => !states.vertex.has_absolute_fog(),
        Port::TexCoord(unit) => !points.sprite || points.replace_coordinates >> unit & 1 == 0,
        _ => matches!(port, Port::Generic(_)),
    };
    let word = varyings.word(port, component).filter(|_| is_plain)?;
    match varyings.interpolation(word) {
        Interpolation::Smooth => Some((word as u16, false)),
        Interpolation::Flat => Some((word as u16, true)),
        Interpolation::Linear => None,
    }
}

/// Appends the wires of the outputs that anything reads.
pub fn wire_outputs(states: States, stage: &Bound, has_several_outputs: bool, wires: &mut Vec<Wire>) -> Fallible {
    let mut colors = [[None; 4]; SECOND_SOURCE + 1];
    for (output, signal) in (0..).zip(stage.outputs()) {
        let register = match signal.port {
            Port::FragColor => 0,
            Port::FragData(number) => usize::from(number) % MAX_DRAW_BUFFERS,
            Port::SecondSource => SECOND_SOURCE,
            Port::FragDepth if signal.component == 0 => {
                wires.try_push(Wire::Depth(output))?;
                continue;
            }
            _ => continue,
        };
        colors[register][usize::from(signal.component % 4)] = Some(output);
    }
    // The first is wanted even with no buffer, for its alpha.
    let mut wanted = 1;
    for &(output, _) in &states.target.colors {
        let output = usize::from(output) % MAX_DRAW_BUFFERS;
        wanted |= u64::from(has_several_outputs) << output;
        wanted |=
            u64::from(states.output.blends[output].is_some_and(|blend| blend.reads_second_source())) << SECOND_SOURCE;
    }
    crate::Bits(wanted).try_for_each(|register| wires.try_push(Wire::Color(register as u8, colors[register])).map(drop))
}
