//! What names such as `vertex.normal`, `result.color` and `program.env[3]` stand for.

use std::ops::RangeInclusive;

use super::{Assembler, MAX_ENVIRONMENT_PARAMETERS, MAX_LOCAL_PARAMETERS, Result, Usage, Vector, require};
use crate::limits::{MAX_DRAW_BUFFERS, MAX_TEXTURE_COORDS, MAX_VERTEX_ATTRIBS};
use crate::{Port, Side, Signal, State, attribute};

/// The generic attribute that a program must not use together with a conventional one.
fn alias_of(conventional: u8) -> Option<u8> {
    match conventional {
        attribute::POSITION => Some(0),
        // The table of aliases keeps number 1 for the vertex weight, which Patina's numbers do not.
        attribute::NORMAL | attribute::COLOR | attribute::SECONDARY_COLOR | attribute::FOG => Some(conventional + 1),
        attribute::TEX_COORD..attribute::GENERIC => Some(conventional),
        _ => None,
    }
}

impl Assembler<'_> {
    /// The word that starts the name of an attribute.
    pub(super) fn input_word(&self) -> &'static str {
        if self.is_vertex() { "vertex" } else { "fragment" }
    }

    pub(super) fn side(&mut self) -> Side {
        self.scanner.optional_member(&[("front", Side::Front), ("back", Side::Back)]).unwrap_or(Side::Front)
    }

    fn by_color_type<T: Copy>(&mut self, primary: T, secondary: T) -> T {
        self.scanner.optional_member(&[("primary", primary), ("secondary", secondary)]).unwrap_or(primary)
    }

    /// The word after the next dot.
    pub(super) fn item(&mut self, choices: &[&'static str]) -> Result<&'static str> {
        self.scanner.member(&choices.iter().map(|&name| (name, name)).collect::<Vec<_>>())
    }

    pub(super) fn attribute_binding(&mut self) -> Result<Vector> {
        let offset = self.scanner.offset();
        self.scanner.expect(self.input_word())?;
        let port =
            if self.is_vertex() { Port::Attribute(self.vertex_attribute()?) } else { self.fragment_attribute()? };
        self.attributes.insert(port);
        let is_bound = |number| self.attributes.contains(&Port::Attribute(number));
        let clash = (0..attribute::GENERIC)
            .filter(|&n| is_bound(n))
            .filter_map(alias_of)
            .find(|n| is_bound(attribute::GENERIC + n));
        require!(
            clash.is_none(),
            offset,
            "vertex.attrib[{}] is used together with its conventional alias",
            clash.unwrap_or(0)
        );

        let (port, size) = match port {
            Port::Attribute(attribute::GENERIC) => (Port::Attribute(attribute::POSITION), 4),
            Port::Attribute(attribute::NORMAL) => (port, 3),
            Port::Attribute(attribute::FOG) | Port::Fog => (port, 1),
            _ => (port, 4),
        };
        Ok([0, 1, 2, 3].map(|component| match component < size {
            true if port == Port::FragCoord => self.options.conventions.position(&mut self.b, component),
            true => self.b.input(Signal { port, component }),
            false => self.b.float(if component == 3 { 1.0 } else { 0.0 }),
        }))
    }

    fn vertex_attribute(&mut self) -> Result<u8> {
        Ok(match self.item(&["position", "normal", "color", "fogcoord", "texcoord", "attrib"])? {
            "position" => attribute::POSITION,
            "normal" => attribute::NORMAL,
            "color" => self.by_color_type(attribute::COLOR, attribute::SECONDARY_COLOR),
            "fogcoord" => attribute::FOG,
            "texcoord" => attribute::TEX_COORD + self.scanner.optional_index(MAX_TEXTURE_COORDS)?,
            _ => attribute::GENERIC + self.scanner.index(MAX_VERTEX_ATTRIBS)?,
        })
    }

    fn fragment_attribute(&mut self) -> Result<Port> {
        Ok(match self.item(&["position", "color", "fogcoord", "texcoord"])? {
            "position" => Port::FragCoord,
            "color" => self.by_color_type(Port::Color, Port::SecondaryColor),
            "fogcoord" => Port::Fog,
            _ => Port::TexCoord(self.scanner.optional_index(MAX_TEXTURE_COORDS)?),
        })
    }

    pub(super) fn result_binding(&mut self) -> Result<Port> {
        let offset = self.scanner.offset();
        self.scanner.expect("result")?;
        if !self.is_vertex() {
            return Ok(match self.item(&["color", "depth"])? {
                "depth" => Port::FragDepth,
                _ if self.options.draw_buffers => Port::FragData(self.scanner.optional_index(MAX_DRAW_BUFFERS)?),
                _ => Port::FragColor,
            });
        }
        Ok(match self.item(&["position", "color", "fogcoord", "pointsize", "texcoord"])? {
            "position" => {
                require!(
                    !self.options.position_invariant,
                    offset,
                    "a position-invariant program has no result.position"
                );
                Port::Position
            }
            "color" => match self.side() {
                Side::Front => self.by_color_type(Port::Color, Port::SecondaryColor),
                Side::Back => self.by_color_type(Port::BackColor, Port::BackSecondaryColor),
            },
            "fogcoord" => Port::Fog,
            "pointsize" => Port::PointSize,
            _ => Port::TexCoord(self.scanner.optional_index(MAX_TEXTURE_COORDS)?),
        })
    }

    pub(super) fn at_parameter_binding(&self) -> bool {
        matches!(self.scanner.peek(), "state" | "program" | "{") || self.scanner.at_number()
    }

    /// One vector, or with `in_array` perhaps several.
    pub(super) fn parameter_binding(&mut self, in_array: bool) -> Result<Vec<Vector>> {
        let offset = self.scanner.offset();
        let vectors = if self.scanner.eat("state") {
            self.state_binding(in_array)?
        } else if self.scanner.eat("program") {
            let environment: (fn(u16) -> State, usize) = (State::Environment, MAX_ENVIRONMENT_PARAMETERS);
            let (state, limit) =
                self.scanner.member(&[("env", environment), ("local", (State::Local, MAX_LOCAL_PARAMETERS))])?;
            self.range(limit, in_array)?.map(|index| self.state_vector(state(index as u16))).collect()
        } else {
            vec![self.constant()?.map(|value| self.b.float(value))]
        };
        self.parameters.extend(&vectors);
        let limit = Usage::LIMIT.parameters;
        require!(self.parameters.len() <= limit, offset, "more than {limit} parameters");
        Ok(vectors)
    }

    pub(super) fn state_vector(&mut self, state: State) -> Vector {
        [0, 1, 2, 3].map(|component| self.b.state(state, component))
    }

    /// `[n]`, or with `in_array` also `[n..m]`.
    pub(super) fn range(&mut self, limit: usize, in_array: bool) -> Result<RangeInclusive<usize>> {
        self.scanner.expect("[")?;
        let offset = self.scanner.offset();
        let first = self.scanner.integer_below(limit)?;
        let last = if in_array && self.scanner.eat("..") { self.scanner.integer_below(limit)? } else { first };
        require!(first <= last, offset, "the range {first}..{last} runs backwards");
        self.scanner.expect("]")?;
        Ok(first..=last)
    }

    fn signed_number(&mut self) -> Result<f32> {
        let is_negative = self.scanner.sign();
        self.scanner.number().map(|value| if is_negative { -value } else { value })
    }

    fn constant(&mut self) -> Result<[f32; 4]> {
        if !self.scanner.eat("{") {
            return Ok([self.signed_number()?; 4]);
        }
        let mut vector = [self.signed_number()?, 0.0, 0.0, 1.0];
        for component in &mut vector[1..] {
            if self.scanner.eat(",") {
                *component = self.signed_number()?;
            }
        }
        self.scanner.expect("}")?;
        Ok(vector)
    }
}
