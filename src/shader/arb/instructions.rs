//! Reads instructions. `opcodes` says what the arithmetic ones compute.

use super::declarations::Symbol;
use super::opcodes::{Form, Opcode};
use super::{Assembler, Result, Usage, Vector, require};
use crate::ir::{LodSource, Lookup};
use crate::limits::MAX_TEXTURE_IMAGE_UNITS;
use crate::{Sampler, SamplerKind, Scalar, Unit};

const TARGETS: [(&str, SamplerKind); 5] = [
    ("1D", SamplerKind::OneD),
    ("2D", SamplerKind::TwoD),
    ("3D", SamplerKind::ThreeD),
    ("CUBE", SamplerKind::Cube),
    ("RECT", SamplerKind::Rectangle),
];

impl Assembler<'_> {
    pub(super) fn instruction(&mut self) -> Result<()> {
        let offset = self.scanner.offset();
        let kind = self.kind;
        let Opcode { form, saturates } =
            self.scanner.read("an instruction or END", |name| Opcode::named(name, kind))?;
        self.count(form, offset)?;
        match form {
            Form::LoadAddress => return self.load_address(),
            Form::Kill => return self.kill(),
            _ => {}
        }
        let destination = self.destination()?;
        self.scanner.expect(",")?;
        let result = match form {
            Form::Arithmetic(sources, body) => {
                let mut vectors = vec![self.source(sources.starts_with('s'))?];
                for letter in sources.chars().skip(1) {
                    self.scanner.expect(",")?;
                    vectors.push(self.source(letter == 's')?);
                }
                body.apply(&mut self.b, &vectors)
            }
            Form::Lookup { projective, lod } => self.lookup(projective, lod)?,
            _ => self.extended_swizzle()?,
        };
        let result = result.map(|value| if saturates { self.b.saturate(value) } else { value });
        self.store(&destination, result);
        Ok(())
    }

    fn count(&mut self, form: Form, offset: usize) -> Result<()> {
        let usage = &mut self.usage;
        let limit = Usage::LIMIT.instructions;
        require!(usage.instructions < limit, offset, "more than {limit} instructions");
        usage.instructions += 1;
        match form {
            Form::Lookup { .. } | Form::Kill => usage.texture_instructions += 1,
            _ => usage.alu_instructions += 1,
        }
        Ok(())
    }

    fn load_address(&mut self) -> Result<()> {
        self.address_component()?;
        self.scanner.expect(",")?;
        let value = self.source(true)?[0];
        let whole = self.b.floor(value);
        self.address = self.b.convert(whole, Scalar::Int);
        Ok(())
    }

    fn kill(&mut self) -> Result<()> {
        for value in self.texture_source()? {
            let is_negative = self.b.is_negative(value);
            self.killed = self.b.or(self.killed, is_negative);
        }
        Ok(())
    }

    /// Coordinates computed since the last indirection start another.
    fn texture_source(&mut self) -> Result<Vector> {
        let mut ahead = self.scanner.clone();
        ahead.sign();
        if matches!(self.symbols.get(ahead.peek()), Some(Symbol::Temporary(index)) if self.fresh.contains(index)) {
            self.usage.texture_indirections += 1;
            self.fresh.clear();
        }
        self.source(false)
    }

    fn lookup(&mut self, projective: bool, lod: LodSource) -> Result<Vector> {
        let point = self.texture_source()?;
        let sampler = self.sampler()?;
        let mut operands = point[..sampler.target.dimensions()].to_vec();
        operands.extend(sampler.shadow.then_some(point[2]));
        // A direction is the same at any length, and its q is often left undefined.
        if projective && sampler.target != SamplerKind::Cube {
            operands.iter_mut().for_each(|value| *value = self.b.div(*value, point[3]));
        }
        operands.extend((lod == LodSource::Bias).then_some(point[3]));
        Ok(self.b.sample(Lookup::filtered(sampler, lod), &operands))
    }

    /// `, texture[n], target`.
    fn sampler(&mut self) -> Result<Sampler> {
        self.scanner.expect(",")?;
        self.scanner.expect("texture")?;
        let unit = self.scanner.optional_index(MAX_TEXTURE_IMAGE_UNITS)?;
        self.scanner.expect(",")?;
        let offset = self.scanner.offset();
        let sampler = self.scanner.read("a texture target", |word| {
            let (word, shadow) = word.strip_prefix("SHADOW").map_or((word, false), |word| (word, true));
            let &(_, target) = TARGETS.iter().find(|&&(name, _)| name == word)?;
            let exists = !shadow || (self.options.shadow && target.dimensions() < 3);
            exists.then_some(Sampler { unit: Unit::Fixed(unit), target, shadow, texel: Scalar::Float })
        })?;
        let earlier = self.samplers.iter().find(|earlier| earlier.unit == sampler.unit).copied();
        require!(
            earlier.is_none_or(|earlier| earlier == sampler),
            offset,
            "texture[{unit}] was used with another target"
        );
        self.samplers.extend(earlier.is_none().then_some(sampler));
        Ok(sampler)
    }
}
