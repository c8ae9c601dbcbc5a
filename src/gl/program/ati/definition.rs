//! A shader between glBeginFragmentShaderATI and glEndFragmentShaderATI, and the rules on what may follow what.
//!
//! A refused instruction leaves no trace, so the rest can still make a valid shader.

use patina_shader::ati::{
    Coordinates, Instruction, MAX_PAIRS_PER_PASS, MAX_PASSES, Operation, Pair, Pass, Route, Shader, Source,
};

use crate::gl::prelude::*;

/// Its shader has at least one pass.
pub struct Definition(Shader);

impl Default for Definition {
    fn default() -> Definition {
        Definition(Shader { passes: vec![Pass::default()], ..Shader::default() })
    }
}

impl Definition {
    fn last_pass(&mut self) -> &mut Pass {
        self.0.passes.last_mut().expect("there is a first pass")
    }

    pub fn set_constant(&mut self, index: usize, value: [f32; 4]) {
        self.0.constants[index] = Some(value);
    }

    /// A route that follows arithmetic starts a pass.
    pub fn add_route(&mut self, register: usize, route: Route) -> GlResult {
        let starts_pass = !self.last_pass().pairs.is_empty();
        let passes = self.0.passes.len() + usize::from(starts_pass);
        require!(passes <= MAX_PASSES, invalid_operation, "a shader has at most {MAX_PASSES} passes");
        let is_free = starts_pass || self.last_pass().routes[register].is_none();
        require!(is_free, invalid_operation, "register {register} already has a source in this pass");
        if let Coordinates::Register(_) = route.from {
            require!(passes > 1, invalid_operation, "the first pass cannot take coordinates from a register");
            require!(!route.takes_q, invalid_operation, "a register has no q");
        }
        let mut earlier = self.0.passes.iter().flat_map(|pass| pass.routes.iter().flatten());
        let agrees = earlier.all(|other| other.from != route.from || other.takes_q == route.takes_q);
        require!(agrees, invalid_operation, "a shader cannot take both r and q from one set of coordinates");
        self.0.passes.resize_with(passes, Pass::default);
        self.last_pass().routes[register] = Some(route);
        Ok(())
    }

    fn add_pair(&mut self, pair: Pair) -> GlResult {
        let pairs = &mut self.last_pass().pairs;
        let has_room = pairs.len() < MAX_PAIRS_PER_PASS;
        require!(has_room, invalid_operation, "a pass has at most {MAX_PAIRS_PER_PASS} pairs of instructions");
        pairs.push(pair);
        Ok(())
    }

    pub fn add_color(&mut self, instruction: Instruction) -> GlResult {
        self.add_pair(Pair { color: Some(instruction), alpha: None })
    }

    /// It joins a colour instruction that came just before.
    pub fn add_alpha(&mut self, instruction: Instruction) -> GlResult {
        let unpaired = self.last_pass().pairs.last_mut().filter(|pair| pair.alpha.is_none());
        let partner = unpaired.as_ref().and_then(|pair| pair.color.as_ref()).map(|color| color.operation);
        let must_match = instruction.operation.is_dot_product() || partner == Some(Operation::Dot4);
        let is_allowed = !must_match || partner == Some(instruction.operation);
        require!(is_allowed, invalid_operation, "a dot product needs the same operation for colour and for alpha");
        match unpaired {
            Some(pair) => pair.alpha = Some(instruction),
            None => self.add_pair(Pair { color: None, alpha: Some(instruction) })?,
        }
        Ok(())
    }

    pub fn finish(&self) -> GlResult<Shader> {
        let first = &self.0.passes[0];
        let is_empty = first.pairs.is_empty() && first.routes.iter().all(Option::is_none);
        require!(!is_empty, invalid_operation, "the shader has no instructions");
        let instructions = first.pairs.iter().flat_map(|pair| pair.color.iter().chain(&pair.alpha));
        let mut arguments = instructions.flat_map(|instruction| &instruction.arguments);
        let reads_colors = arguments.any(|argument| matches!(argument.source, Source::Primary | Source::Secondary));
        let is_allowed = !reads_colors || self.0.passes.len() == 1;
        require!(is_allowed, invalid_operation, "only the last pass can read the primary or the secondary colour");
        Ok(self.0.clone())
    }
}
