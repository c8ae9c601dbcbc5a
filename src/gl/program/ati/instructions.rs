//! The commands that add to a fragment shader, and the rules that concern one instruction alone.

#![expect(clippy::too_many_arguments, reason = "the extension fixes the signatures")]

use patina_render::MAX_TEXTURE_UNITS;
use patina_shader::ati::{Argument, CONSTANTS, Coordinates, Instruction, Operation, REGISTERS, Route, Source};

use crate::gl::prelude::*;

const ALPHA: usize = 3;

/// Each with the number of its arguments.
const OPERATIONS: &[(GLenum, Operation, usize)] = &[
    (GL_MOV_ATI, Operation::Move, 1),
    (GL_ADD_ATI, Operation::Add, 2),
    (GL_MUL_ATI, Operation::Multiply, 2),
    (GL_SUB_ATI, Operation::Subtract, 2),
    (GL_DOT3_ATI, Operation::Dot3, 2),
    (GL_DOT4_ATI, Operation::Dot4, 2),
    (GL_MAD_ATI, Operation::MultiplyAdd, 3),
    (GL_LERP_ATI, Operation::Interpolate, 3),
    (GL_CND_ATI, Operation::IfAboveHalf, 3),
    (GL_CND0_ATI, Operation::IfNotNegative, 3),
    (GL_DOT2_ADD_ATI, Operation::Dot2Add, 3),
];

/// A source, its replication and its modifiers, as the program gave them.
type GivenArgument = [GLuint; 3];

fn register(name: GLuint) -> GlResult<usize> {
    numbered(name, GL_REG_0_ATI, REGISTERS).ok_or_else(|| invalid_enum!("{} is not a register", Enum(name)))
}

fn source(name: GLuint) -> GlResult<Source> {
    Ok(match name {
        GL_ZERO => Source::Zero,
        GL_ONE => Source::One,
        GL_PRIMARY_COLOR => Source::Primary,
        GL_SECONDARY_INTERPOLATOR_ATI => Source::Secondary,
        _ => match numbered(name, GL_CON_0_ATI, CONSTANTS) {
            Some(constant) => Source::Constant(constant),
            None => Source::Register(register(name)?),
        },
    })
}

/// `reads_alpha` says whether the instruction reads the argument's fourth channel.
fn argument([name, replication, modifiers]: GivenArgument, reads_alpha: bool) -> GlResult<Argument> {
    let source = source(name)?;
    let replicated = numbered(replication, GL_RED, 4);
    require!(replicated.is_some() || replication == GL_NONE, invalid_enum, "{} is not a channel", Enum(replication));
    let known = GL_COMP_BIT_ATI | GL_BIAS_BIT_ATI | GL_2X_BIT_ATI | GL_NEGATE_BIT_ATI;
    require!(modifiers & !known == 0, invalid_enum, "{modifiers:#x} has bits that do not modify an argument");
    let takes_alpha = replicated.map_or(reads_alpha, |channel| channel == ALPHA);
    require!(source != Source::Secondary || !takes_alpha, invalid_operation, "the secondary colour has no alpha");
    Ok(Argument {
        source,
        replicated,
        is_complemented: modifiers & GL_COMP_BIT_ATI != 0,
        is_biased: modifiers & GL_BIAS_BIT_ATI != 0,
        is_doubled: modifiers & GL_2X_BIT_ATI != 0,
        is_negated: modifiers & GL_NEGATE_BIT_ATI != 0,
    })
}

fn scale(modifiers: GLuint) -> GlResult<f32> {
    Ok(match modifiers & !GL_SATURATE_BIT_ATI {
        GL_NONE => 1.0,
        GL_2X_BIT_ATI => 2.0,
        GL_4X_BIT_ATI => 4.0,
        GL_8X_BIT_ATI => 8.0,
        GL_HALF_BIT_ATI => 0.5,
        GL_QUARTER_BIT_ATI => 0.25,
        GL_EIGHTH_BIT_ATI => 0.125,
        _ => return Err(invalid_enum!("{modifiers:#x} is not one scale, with or without GL_SATURATE_BIT_ATI")),
    })
}

fn instruction(
    name: GLenum,
    to: GLuint,
    mask: [bool; 4],
    modifiers: GLuint,
    given: &[GivenArgument],
) -> GlResult<Instruction> {
    let row = OPERATIONS.iter().find(|row| row.0 == name && row.2 == given.len());
    let &(_, operation, _) = row.ok_or_else(|| invalid_enum!("{} is not an operation of this command", Enum(name)))?;
    let register = register(to)?;
    let scale = scale(modifiers)?;
    let reads_alpha = mask[ALPHA] || operation == Operation::Dot4;
    let arguments = given.iter().map(|&given| argument(given, reads_alpha)).collect::<GlResult<Vec<_>>>()?;
    let reads = |constant: &usize| arguments.iter().any(|argument| argument.source == Source::Constant(*constant));
    require!((0..CONSTANTS).filter(reads).count() <= 2, invalid_operation, "an instruction reads at most 2 constants");
    Ok(Instruction { operation, arguments, register, mask, scale, saturates: modifiers & GL_SATURATE_BIT_ATI != 0 })
}

impl Context {
    pub fn pass_tex_coord_ati(&mut self, to: GLuint, from: GLuint, swizzle: GLenum) -> GlResult {
        self.add_route(to, from, swizzle, false)
    }

    pub fn sample_map_ati(&mut self, to: GLuint, from: GLuint, swizzle: GLenum) -> GlResult {
        self.add_route(to, from, swizzle, true)
    }

    fn add_route(&mut self, to: GLuint, from: GLuint, swizzle: GLenum, samples: bool) -> GlResult {
        let definition = self.programs.ati.definition()?;
        let to = register(to)?;
        let from = match numbered(from, GL_TEXTURE0, MAX_TEXTURE_UNITS) {
            Some(unit) => Coordinates::Interpolated(unit as u8),
            None => Coordinates::Register(register(from)?),
        };
        let is_swizzle = (GL_SWIZZLE_STR_ATI..=GL_SWIZZLE_STQ_DQ_ATI).contains(&swizzle);
        require!(is_swizzle, invalid_enum, "{} is not a swizzle", Enum(swizzle));
        let takes_q = matches!(swizzle, GL_SWIZZLE_STQ_ATI | GL_SWIZZLE_STQ_DQ_ATI);
        let is_projective = matches!(swizzle, GL_SWIZZLE_STR_DR_ATI | GL_SWIZZLE_STQ_DQ_ATI);
        definition.add_route(to, Route { from, takes_q, is_projective, samples })
    }

    fn add_color_instruction(
        &mut self,
        operation: GLenum,
        to: GLuint,
        mask: GLuint,
        modifiers: GLuint,
        arguments: &[GivenArgument],
    ) -> GlResult {
        let definition = self.programs.ati.definition()?;
        let channels = GL_RED_BIT_ATI | GL_GREEN_BIT_ATI | GL_BLUE_BIT_ATI;
        require!(mask & !channels == 0, invalid_enum, "the mask {mask:#x} has bits that name no channel");
        let written = if mask == GL_NONE { channels } else { mask };
        let mask = std::array::from_fn(|channel| written >> channel & 1 != 0);
        definition.add_color(instruction(operation, to, mask, modifiers, arguments)?)
    }

    fn add_alpha_instruction(
        &mut self,
        operation: GLenum,
        to: GLuint,
        modifiers: GLuint,
        arguments: &[GivenArgument],
    ) -> GlResult {
        let definition = self.programs.ati.definition()?;
        definition.add_alpha(instruction(operation, to, [false, false, false, true], modifiers, arguments)?)
    }

    pub fn color_fragment_op_1_ati(
        &mut self,
        operation: GLenum,
        to: GLuint,
        mask: GLuint,
        modifiers: GLuint,
        a1: GLuint,
        a1_replication: GLuint,
        a1_modifiers: GLuint,
    ) -> GlResult {
        self.add_color_instruction(operation, to, mask, modifiers, &[[a1, a1_replication, a1_modifiers]])
    }

    pub fn color_fragment_op_2_ati(
        &mut self,
        operation: GLenum,
        to: GLuint,
        mask: GLuint,
        modifiers: GLuint,
        a1: GLuint,
        a1_replication: GLuint,
        a1_modifiers: GLuint,
        a2: GLuint,
        a2_replication: GLuint,
        a2_modifiers: GLuint,
    ) -> GlResult {
        self.add_color_instruction(
            operation,
            to,
            mask,
            modifiers,
            &[[a1, a1_replication, a1_modifiers], [a2, a2_replication, a2_modifiers]],
        )
    }

    pub fn color_fragment_op_3_ati(
        &mut self,
        operation: GLenum,
        to: GLuint,
        mask: GLuint,
        modifiers: GLuint,
        a1: GLuint,
        a1_replication: GLuint,
        a1_modifiers: GLuint,
        a2: GLuint,
        a2_replication: GLuint,
        a2_modifiers: GLuint,
        a3: GLuint,
        a3_replication: GLuint,
        a3_modifiers: GLuint,
    ) -> GlResult {
        self.add_color_instruction(
            operation,
            to,
            mask,
            modifiers,
            &[
                [a1, a1_replication, a1_modifiers],
                [a2, a2_replication, a2_modifiers],
                [a3, a3_replication, a3_modifiers],
            ],
        )
    }

    pub fn alpha_fragment_op_1_ati(
        &mut self,
        operation: GLenum,
        to: GLuint,
        modifiers: GLuint,
        a1: GLuint,
        a1_replication: GLuint,
        a1_modifiers: GLuint,
    ) -> GlResult {
        self.add_alpha_instruction(operation, to, modifiers, &[[a1, a1_replication, a1_modifiers]])
    }

    pub fn alpha_fragment_op_2_ati(
        &mut self,
        operation: GLenum,
        to: GLuint,
        modifiers: GLuint,
        a1: GLuint,
        a1_replication: GLuint,
        a1_modifiers: GLuint,
        a2: GLuint,
        a2_replication: GLuint,
        a2_modifiers: GLuint,
    ) -> GlResult {
        self.add_alpha_instruction(
            operation,
            to,
            modifiers,
            &[[a1, a1_replication, a1_modifiers], [a2, a2_replication, a2_modifiers]],
        )
    }

    pub fn alpha_fragment_op_3_ati(
        &mut self,
        operation: GLenum,
        to: GLuint,
        modifiers: GLuint,
        a1: GLuint,
        a1_replication: GLuint,
        a1_modifiers: GLuint,
        a2: GLuint,
        a2_replication: GLuint,
        a2_modifiers: GLuint,
        a3: GLuint,
        a3_replication: GLuint,
        a3_modifiers: GLuint,
    ) -> GlResult {
        self.add_alpha_instruction(
            operation,
            to,
            modifiers,
            &[
                [a1, a1_replication, a1_modifiers],
                [a2, a2_replication, a2_modifiers],
                [a3, a3_replication, a3_modifiers],
            ],
        )
    }
}
