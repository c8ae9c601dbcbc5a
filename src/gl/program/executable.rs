//! A linked program, with the values and locations of its uniforms (2.1 §2.15.3).

use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use patina_shader::glsl::{self, Diagnostic, Linked, SamplerType, Shape, Type, Uniform};
use patina_shader::limits::MAX_COMBINED_TEXTURE_IMAGE_UNITS;
use patina_shader::{Scalar, Stage, TRUE, Uniforms};
use rustc_hash::FxHashMap;

use crate::gl::prelude::*;

/// By `StageKind`.
pub type Stages = [Option<Arc<Stage>>; 2];

/// Each element of an array has its own.
struct Location {
    uniform: usize,
    element: usize,
    address: usize,
}

pub struct Executable {
    pub linked: Linked,
    pub words: Mutex<Uniforms>,
    locations: Vec<Location>,
    first_locations: FxHashMap<String, usize>,
    /// With their addresses.
    samplers: Vec<(usize, SamplerType)>,
    /// For a separable fragment program, the vertex programs that it has run with and the code for each pair.
    joined: Mutex<Vec<(Weak<Executable>, Stages)>>,
}

/// The arguments of a glUniform command.
#[derive(Clone, Copy)]
pub struct UniformValues<'a> {
    pub shape: Shape,
    pub transposed: bool,
    pub words: &'a [u32],
}

impl Executable {
    pub fn new(mut linked: Linked) -> Executable {
        let (mut locations, mut first_locations, mut samplers) = (Vec::new(), FxHashMap::default(), Vec::new());
        for (uniform, Uniform { name, ty, address }) in linked.uniforms.iter().enumerate() {
            let Some(first_address) = address else { continue };
            first_locations.insert(name.clone(), locations.len());
            for element in 0..ty.array_length().unwrap_or(1) {
                let address = first_address + element * ty.element().components();
                locations.push(Location { uniform, element, address });
                if let Type::Sampler(sampler) = *ty.element() {
                    samplers.push((address, sampler));
                }
            }
        }
        let words = Mutex::new(Uniforms::new(std::mem::take(&mut linked.initial_words)));
        Executable { linked, words, locations, first_locations, samplers, joined: Mutex::default() }
    }

    /// The code for this fragment program after another program's vertex stage. It is compiled once for each pair.
    pub fn joined_to(&self, vertex: &Arc<Executable>) -> Result<Stages, Box<Diagnostic>> {
        let mut joined = self.joined.lock();
        if let Some((_, stages)) = joined.iter().find(|(known, _)| known.as_ptr() == Arc::as_ptr(vertex)) {
            return Ok(stages.clone());
        }
        let stages = glsl::join(&vertex.linked, &self.linked)?;
        joined.retain(|(known, _)| known.strong_count() > 0);
        joined.push((Arc::downgrade(vertex), stages.clone()));
        Ok(stages)
    }

    pub fn uniform_location(&self, name: &str) -> Option<usize> {
        if let Some(&first) = self.first_locations.get(name) {
            return Some(first);
        }
        let (array, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
        let element = digits.parse::<usize>().ok().filter(|element| element.to_string() == digits)?;
        let first = *self.first_locations.get(array)?;
        (element < self.linked.uniforms[self.locations[first].uniform].ty.array_length()?).then(|| first + element)
    }

    fn find(&self, location: GLint) -> GlResult<(&Location, &Uniform)> {
        let found = usize::try_from(location).ok().and_then(|location| self.locations.get(location));
        let found = found.ok_or_else(|| invalid_operation!("the program has no uniform at location {location}"))?;
        Ok((found, &self.linked.uniforms[found.uniform]))
    }

    pub fn uniform_value(&self, location: GLint) -> GlResult<Value> {
        let (location, uniform) = self.find(location)?;
        let (scalars, words) = (uniform.ty.element().scalars(), self.words.lock());
        Ok(Value::list(scalars.into_iter().zip(&words[location.address..]).map(|(scalar, &word)| match scalar {
            Scalar::Float => f64::from(f32::from_bits(word)),
            Scalar::Int => f64::from(word as i32),
            Scalar::Uint => f64::from(word),
            Scalar::Bool => f64::from(word != 0),
        })))
    }

    /// Returns whether anything changed. Values past the end of an array are ignored.
    fn set_uniform(
        &self,
        location: GLint,
        UniformValues { shape, transposed, words }: UniformValues,
    ) -> GlResult<bool> {
        let (location, Uniform { name, ty, .. }) = self.find(location)?;
        let wanted = ty.element().shape().unwrap_or(Shape { scalar: Scalar::Int, columns: 1, rows: 1 });
        let fits = wanted == shape || wanted == Shape { scalar: Scalar::Bool, ..shape };
        require!(fits, invalid_operation, "`{name}` is {ty}, but the command gives {}", Type::Basic(shape));
        let size = shape.components();
        require!(words.len() <= size || ty.array_length().is_some(), invalid_operation, "`{name}` is not an array");
        let words = &words[..words.len().min(ty.components() - location.element * size)];
        if let Some(&unit) =
            words.iter().find(|&&unit| ty.has_sampler() && unit as usize >= MAX_COMBINED_TEXTURE_IMAGE_UNITS)
        {
            return Err(invalid_value!("there is no texture unit {} for `{name}`", unit as i32));
        }

        let mut stored = self.words.lock();
        if !transposed && wanted.scalar != Scalar::Bool {
            return Ok(stored.set(location.address, words));
        }
        let (columns, rows) = (usize::from(shape.columns), usize::from(shape.rows));
        let mut changed = false;
        for (address, given) in (location.address..).step_by(size).zip(words.chunks_exact(size)) {
            let mut element = [0; 16];
            for (index, word) in element[..size].iter_mut().enumerate() {
                let given = given[if transposed { index % rows * columns + index / rows } else { index }];
                *word = match (wanted.scalar, shape.scalar) {
                    (Scalar::Bool, Scalar::Float) => TRUE * u32::from(f32::from_bits(given) != 0.0),
                    (Scalar::Bool, _) => TRUE * u32::from(given != 0),
                    _ => given,
                };
            }
            changed |= stored.set(address, &element[..size]);
        }
        Ok(changed)
    }
}

/// Why the programs cannot run, if samplers of different types name one unit.
pub fn sampler_conflict<'a>(executables: impl IntoIterator<Item = &'a Arc<Executable>>) -> Option<String> {
    let mut types = [None; MAX_COMBINED_TEXTURE_IMAGE_UNITS];
    executables.into_iter().find_map(|executable| {
        let words = executable.words.lock();
        executable.samplers.iter().find_map(|&(address, sampler)| {
            let unit = words[address] as usize;
            let earlier = types[unit].replace(sampler).filter(|&earlier| earlier != sampler)?;
            Some(format!(
                "texture unit {unit} is used as both {} and {}",
                Type::Sampler(earlier),
                Type::Sampler(sampler)
            ))
        })
    })
}

impl Context {
    /// Sets a uniform of the named program, or else of the active one.
    pub fn set_uniform(&mut self, program: Option<GLuint>, location: GLint, values: UniformValues) -> GlResult {
        let named = program.map(|name| self.objects().executable(name)).transpose()?;
        let executable = named.as_ref().or_else(|| self.programs.active_executable());
        let executable = executable.ok_or_else(|| invalid_operation!("no program is in use"))?;
        if location != -1 && executable.set_uniform(location, values)? {
            self.dirty |= Dirty::PROGRAM;
        }
        Ok(())
    }

    pub fn uniform_n<T: Number, const N: usize>(&mut self, location: GLint, values: [T; N]) -> GlResult {
        self.set_uniform(None, location, UniformValues::vectors(&[values]))
    }

    pub fn program_uniform_n<T: Number, const N: usize>(
        &mut self,
        program: GLuint,
        location: GLint,
        values: [T; N],
    ) -> GlResult {
        self.set_uniform(Some(program), location, UniformValues::vectors(&[values]))
    }
}

impl<'a> UniformValues<'a> {
    /// `T` is `f32` or `i32`.
    pub fn vectors<T: Number, const N: usize>(vectors: &'a [[T; N]]) -> UniformValues<'a> {
        let shape = Shape { scalar: if T::IS_FLOAT { Scalar::Float } else { Scalar::Int }, columns: 1, rows: N as u8 };
        UniformValues { shape, transposed: false, words: bytemuck::cast_slice(vectors) }
    }

    pub fn matrices<const C: usize, const R: usize>(
        matrices: &'a [[[f32; R]; C]],
        transposed: bool,
    ) -> UniformValues<'a> {
        let shape = Shape { scalar: Scalar::Float, columns: C as u8, rows: R as u8 };
        UniformValues { shape, transposed, words: bytemuck::cast_slice(matrices) }
    }
}
