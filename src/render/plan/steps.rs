//! Compiles texture environments, the colour sum and fog into steps over colour registers (2.1 §3.8.13 to §3.10).

use patina_image::BaseFormat;

use crate::color::Constant;
use crate::record::States;
use crate::{
    Color, CombineArgument, CombineFunction, CombineSource, Combiner, Fallible, FogMode, Grow, MAX_TEXTURE_UNITS,
    Swizzle, TextureFunction, TextureUnit,
};

const PRIMARY: u8 = 0;
const PREVIOUS: u8 = 1;
const FIRST_TEXTURE: u8 = 2;
const FIRST_OPERAND: u8 = FIRST_TEXTURE + MAX_TEXTURE_UNITS as u8;
const COLOR_RESULT: u8 = FIRST_OPERAND + 4;
const ALPHA_RESULT: u8 = COLOR_RESULT + 1;
pub const REGISTERS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Primary,
    Secondary,
    /// With an index into the enabled units.
    Sample(u8),
    /// Samples into the first operand, which is then spoilt, and multiplies by the second.
    SampleAndMultiply(u8),
    Constant(Constant),
    Copy,
    /// Copies alpha to every channel.
    Alpha,
    OneMinus,
    Saturate,
    Multiply,
    Add,
    AddSigned,
    Subtract,
    /// The first operand where the third is one, and the second where it is zero.
    Interpolate,
    Dot3,
    /// The colour of the first operand with the alpha of the second.
    WithAlpha,
    Fog(FogMode, Constant),
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub operation: Operation,
    pub to: u8,
    pub from: [u8; 3],
}

/// Appends the steps, and gives the register of the result. `saturates` asks for explicit clamps.
pub fn compile(states: States, saturates: bool, steps: &mut Vec<Step>) -> Fallible<u8> {
    let shading = states.shading;
    if shading.shader.is_some() {
        return Ok(PRIMARY);
    }
    let units = if states.target.color_index { &[] } else { &shading.units[..] };
    steps.make_room(8 + 48 * units.len())?;
    let saturates = saturates && !states.target.color_index;
    let mut compiler = Compiler { steps, units, saturates, previous: PRIMARY, loaded: 0 };
    (0..units.len()).for_each(|index| compiler.apply_unit(index));
    let mut result = compiler.load(compiler.previous);
    if shading.color_sum && !states.target.color_index {
        let secondary = compiler.emit(Operation::Secondary, FIRST_OPERAND, [0; 3]);
        result = compiler.emit(Operation::Add, PREVIOUS, [result, secondary, 0]);
        compiler.saturate(result);
    }
    if let Some(fog) = shading.fog {
        result = compiler.emit(Operation::Fog(fog.mode, Constant::new(fog.color)), PREVIOUS, [result; 3]);
    }
    Ok(result)
}

struct Compiler<'a> {
    steps: &'a mut Vec<Step>,
    units: &'a [TextureUnit],
    saturates: bool,
    previous: u8,
    /// A bit for each register whose input has been computed. Inputs that nothing reads never are.
    loaded: u32,
}

impl Compiler<'_> {
    fn emit(&mut self, operation: Operation, to: u8, from: [u8; 3]) -> u8 {
        self.steps.push(Step { operation, to, from });
        to
    }

    fn saturate(&mut self, register: u8) {
        if self.saturates {
            self.emit(Operation::Saturate, register, [register; 3]);
        }
    }

    fn load(&mut self, register: u8) -> u8 {
        if register != PREVIOUS && self.loaded >> register & 1 == 0 {
            self.loaded |= 1 << register;
            let operation = register.checked_sub(FIRST_TEXTURE).map_or(Operation::Primary, Operation::Sample);
            self.emit(operation, register, [0; 3]);
            // As in other drivers, texels outside [0, 1] enter the combiners whole, and only results are clamped.
            if register < FIRST_TEXTURE {
                self.saturate(register);
            }
        }
        register
    }

    /// Where a unit is among the enabled ones.
    fn index_of(&self, unit: u8) -> Option<u8> {
        self.units.iter().position(|enabled| enabled.unit == unit).map(|index| index as u8)
    }

    fn apply_unit(&mut self, index: usize) {
        let (color, alpha) = as_combiners(&self.units[index]);
        let is_missing = |argument: &CombineArgument| match argument.source {
            CombineSource::Unit(other) => self.index_of(other).is_none(),
            _ => false,
        };
        let lacks_unit = |combiner| !adds_products(combiner) && arguments(combiner).iter().any(is_missing);
        if lacks_unit(&color) || lacks_unit(&alpha) {
            return;
        }
        let agree = |(a, b): (&CombineArgument, &CombineArgument)| (a.source, a.one_minus) == (b.source, b.one_minus);
        let is_one_function = (color.function, color.scale_shift) == (alpha.function, alpha.scale_shift)
            && arguments(&color).iter().zip(arguments(&alpha)).all(agree);
        let plain = |source| CombineArgument { source, alpha: false, one_minus: false };
        let texture = plain(CombineSource::Texture);
        let previous = plain(CombineSource::Previous);
        let is_product = (color.function, color.scale_shift) == (CombineFunction::Modulate, 0)
            && (arguments(&color) == [texture, previous] || arguments(&color) == [previous, texture]);
        self.previous = if is_one_function && is_product && !self.saturates {
            let factor = self.load(self.previous);
            self.emit(Operation::SampleAndMultiply(index as u8), PREVIOUS, [FIRST_OPERAND, factor, 0])
        } else if is_one_function || color.function == CombineFunction::Dot3Rgba {
            self.combine(index, &color, true, PREVIOUS)
        } else {
            let color = self.combine(index, &color, true, COLOR_RESULT);
            let alpha = self.combine(index, &alpha, false, ALPHA_RESULT);
            self.emit(Operation::WithAlpha, PREVIOUS, [color, alpha, 0])
        };
    }

    /// Gives the register of the result: `to`, or an input that is the result already.
    fn combine(&mut self, unit: usize, combiner: &Combiner, is_color: bool, to: u8) -> u8 {
        let mut operands = [0; 4];
        for (slot, argument) in arguments(combiner).iter().enumerate() {
            operands[slot] = self.operand(unit, argument, is_color, FIRST_OPERAND + slot as u8);
        }
        let from = self.take_products(combiner, operands);
        let is_ready = from[0] < if self.saturates { FIRST_TEXTURE } else { FIRST_OPERAND };
        let operation = match combiner.function {
            CombineFunction::Replace if is_ready && combiner.scale_shift == 0 => return from[0],
            CombineFunction::Replace => Operation::Copy,
            CombineFunction::Modulate => Operation::Multiply,
            CombineFunction::Add | CombineFunction::ModulateAdd | CombineFunction::AddProducts => Operation::Add,
            CombineFunction::AddSigned | CombineFunction::ModulateAddSigned | CombineFunction::AddProductsSigned => {
                Operation::AddSigned
            }
            CombineFunction::Interpolate => Operation::Interpolate,
            CombineFunction::Subtract | CombineFunction::ModulateSubtract => Operation::Subtract,
            CombineFunction::Dot3Rgb | CombineFunction::Dot3Rgba => Operation::Dot3,
        };
        self.emit(operation, to, from);
        for _ in 0..combiner.scale_shift.min(2) {
            self.emit(Operation::Add, to, [to; 3]);
        }
        self.saturate(to);
        to
    }

    /// The operands of a combiner's last step. Each product goes to the scratch register of its first factor.
    fn take_products(&mut self, combiner: &Combiner, [a, b, c, d]: [u8; 4]) -> [u8; 3] {
        use CombineFunction::*;
        match combiner.function {
            ModulateAdd | ModulateAddSigned | ModulateSubtract => {
                [self.emit(Operation::Multiply, FIRST_OPERAND, [a, c, 0]), b, 0]
            }
            AddProducts | AddProductsSigned => {
                let first = self.emit(Operation::Multiply, FIRST_OPERAND, [a, b, 0]);
                [first, self.emit(Operation::Multiply, FIRST_OPERAND + 2, [c, d, 0]), 0]
            }
            _ => [a, b, c],
        }
    }

    fn constant(&mut self, color: Color, to: u8) -> u8 {
        self.emit(Operation::Constant(Constant::new(color)), to, [0; 3])
    }

    fn operand(&mut self, unit: usize, argument: &CombineArgument, is_color: bool, scratch: u8) -> u8 {
        let mut register = match argument.source {
            CombineSource::Texture => self.load(FIRST_TEXTURE + unit as u8),
            CombineSource::Unit(other) => match self.index_of(other) {
                Some(index) => self.load(FIRST_TEXTURE + index),
                None => self.constant([1.0; 4], scratch),
            },
            CombineSource::Constant => self.constant(self.units[unit].color, scratch),
            CombineSource::Zero => self.constant([0.0; 4], scratch),
            CombineSource::One => self.constant([1.0; 4], scratch),
            CombineSource::Primary => self.load(PRIMARY),
            CombineSource::Previous => self.load(self.previous),
        };
        if argument.alpha && is_color {
            register = self.emit(Operation::Alpha, scratch, [register; 3]);
        }
        if argument.one_minus {
            register = self.emit(Operation::OneMinus, scratch, [register; 3]);
        }
        register
    }
}

fn arguments(combiner: &Combiner) -> &[CombineArgument] {
    use CombineFunction::*;
    let count = match combiner.function {
        Replace => 1,
        Modulate | Add | AddSigned | Subtract | Dot3Rgb | Dot3Rgba => 2,
        Interpolate | ModulateAdd | ModulateAddSigned | ModulateSubtract => 3,
        AddProducts | AddProductsSigned => 4,
    };
    &combiner.arguments[..count]
}

fn adds_products(combiner: &Combiner) -> bool {
    matches!(combiner.function, CombineFunction::AddProducts | CombineFunction::AddProductsSigned)
}

/// The colour and alpha combiners that mean the same as a texture function (tables 3.22 and 3.23).
fn as_combiners(unit: &TextureUnit) -> (Combiner, Combiner) {
    use {BaseFormat as B, CombineFunction as F, CombineSource as C};
    let combiner = |function, [a, b, c]: [C; 3]| Combiner {
        function,
        arguments: [a, b, c, C::Zero].map(|source| CombineArgument { source, alpha: false, one_minus: false }),
        scale_shift: 0,
    };
    let with_previous = |function| combiner(function, [C::Texture, C::Previous, C::Previous]);
    let keep = combiner(F::Replace, [C::Previous; 3]);
    let modulate = with_previous(F::Modulate);
    let blend = combiner(F::Interpolate, [C::Constant, C::Previous, C::Texture]);
    let texture = &unit.texture.texture;
    // A colour table gives the texture whatever channels it lacks.
    let [maps_color, _, _, maps_alpha] = texture.color_table.as_ref().map_or([false; 4], |table| table.base.channels());
    let has_color = maps_color || texture.format.base != B::Alpha;
    let has_alpha = maps_alpha || matches!(texture.format.base, B::Alpha | B::LuminanceAlpha | B::Intensity | B::Rgba);
    let (color, alpha) = match unit.function {
        TextureFunction::Combine { color, alpha } => return (color, alpha),
        // A missing alpha samples as one, so one product serves all four channels.
        TextureFunction::Modulate if !has_alpha && texture.swizzle[3] == Swizzle::Alpha => return (modulate, modulate),
        TextureFunction::Modulate => (modulate, modulate),
        TextureFunction::Replace => (with_previous(F::Replace), with_previous(F::Replace)),
        TextureFunction::Decal if !has_alpha => (with_previous(F::Replace), keep),
        TextureFunction::Decal => {
            let mut decal = combiner(F::Interpolate, [C::Texture, C::Previous, C::Texture]);
            decal.arguments[2].alpha = true;
            (decal, keep)
        }
        TextureFunction::Blend => (blend, if texture.format.base == B::Intensity { blend } else { modulate }),
        TextureFunction::Add => {
            (with_previous(F::Add), if texture.format.base == B::Intensity { with_previous(F::Add) } else { modulate })
        }
    };
    (if has_color { color } else { keep }, if has_alpha { alpha } else { keep })
}
