//! The fog that a fragment program's options ask for.

use std::f32::consts::LOG2_E;

use super::Vector;
use crate::ir::Builder;
use crate::{Port, Signal, State};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FogMode {
    Linear,
    Exp,
    Exp2,
}

impl FogMode {
    pub fn of_option(name: &str) -> Option<FogMode> {
        match name {
            "ARB_fog_linear" => Some(FogMode::Linear),
            "ARB_fog_exp" => Some(FogMode::Exp),
            "ARB_fog_exp2" => Some(FogMode::Exp2),
            _ => None,
        }
    }

    pub fn apply(self, b: &mut Builder, color: Vector) -> Vector {
        let distance = b.input(Signal { port: Port::Fog, component: 0 });
        let [density, _, end, scale] = [0, 1, 2, 3].map(|component| b.state(State::FogParameters, component));
        let factor = if self == FogMode::Linear {
            let remaining = b.sub(end, distance);
            b.mul(remaining, scale)
        } else {
            let depth = b.mul(density, distance);
            let depth = if self == FogMode::Exp2 { b.mul(depth, depth) } else { depth };
            let exponent = b.scale(depth, -LOG2_E);
            b.exp2(exponent)
        };
        let factor = b.saturate(factor);
        let [red, green, blue] = [0, 1, 2].map(|channel| {
            let fog = b.state(State::FogColor, channel as u8);
            let clamped = b.saturate(color[channel]);
            b.mix(fog, clamped, factor)
        });
        [red, green, blue, color[3]]
    }
}
