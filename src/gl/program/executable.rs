//! A linked program, with the values and locations of its uniforms (2.1 §2.15.3).

use std::any::TypeId;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use patina_shader::glsl::{self, Diagnostic, Linked, SamplerType, Shape, Stages, Type, Uniform, split_subscript};
use patina_shader::limits::MAX_COMBINED_TEXTURE_IMAGE_UNITS;
use patina_shader::{Scalar, StageKind, TRUE, Uniforms, Unit};
use rustc_hash::FxHashMap;

use crate::gl::prelude::*;

/// The source of each stage, by `StageKind`.
pub type Sources<'a> = [Option<&'a Arc<Executable>>; StageKind::COUNT];

struct Joined {
    sources: [Option<Weak<Executable>>; StageKind::COUNT],
    stages: Stages,
}

/// Each element of an array has its own.
#[derive(Clone)]
struct Location {
    uniform: usize,
    element: usize,
    address: usize,
}

pub struct Executable {
    pub linked: Linked,
    pub words: Mutex<Uniforms>,
    /// Explicit locations can leave gaps.
    locations: Vec<Option<Location>>,
    /// Indices into `linked.uniforms`.
    indices: FxHashMap<String, usize>,
    /// The uniform buffer binding of each block.
    block_bindings: Vec<AtomicU32>,
    /// With their addresses.
    samplers: Vec<(usize, SamplerType)>,
    /// For a separable program, the pipelines in which it was the last, and the code for each.
    joined: Mutex<Vec<Joined>>,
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
        let mut locations = Vec::new();
        let mut samplers = Vec::new();
        let is_sampled = |address: usize| {
            let mut sampled = linked.stages.code.iter().flatten().flat_map(|stage| stage.samplers());
            sampled.any(|sampler| sampler.unit == Unit::Uniform(address as u32))
        };
        for (uniform, Uniform { ty, address, location, active_length, .. }) in linked.uniforms.iter().enumerate() {
            let Some((first_address, first_location)) = address.zip(*location) else { continue };
            locations.resize(locations.len().max(first_location + active_length), None);
            for element in 0..*active_length {
                let address = first_address + element * ty.element().components();
                locations[first_location + element] = Some(Location { uniform, element, address });
                // Programs leave the elements that they do not use on unit 0.
                if let Type::Sampler(sampler) = *ty.element()
                    && (ty.array_length().is_none() || is_sampled(address))
                {
                    samplers.push((address, sampler));
                }
            }
        }
        Executable {
            words: Mutex::new(Uniforms::new(std::mem::take(&mut linked.initial_words))),
            locations,
            indices: linked.uniforms.iter().map(|uniform| uniform.name.clone()).zip(0..).collect(),
            block_bindings: linked.blocks.iter().map(|block| AtomicU32::new(block.initial_binding as u32)).collect(),
            samplers,
            joined: Mutex::default(),
            linked,
        }
    }

    /// The code for a pipeline that ends with this program. It is compiled once for each combination.
    pub fn joined_to(&self, sources: Sources) -> Result<Stages, Box<Diagnostic>> {
        let mut joined = self.joined.lock();
        let addresses = sources.map(|source| source.map(Arc::as_ptr));
        let is_same =
            |known: &&Joined| known.sources.each_ref().map(|each| each.as_ref().map(Weak::as_ptr)) == addresses;
        if let Some(known) = joined.iter().find(is_same) {
            return Ok(known.stages.clone());
        }
        let stages = glsl::join(sources.map(|source| source.map(|source| &source.linked)))?;
        joined.retain(|known| known.sources.iter().flatten().all(|source| source.strong_count() > 0));
        joined.push(Joined { sources: sources.map(|source| source.map(Arc::downgrade)), stages: stages.clone() });
        Ok(stages)
    }

    pub fn block_binding(&self, block: u32) -> GLuint {
        self.block_bindings[block as usize].load(Ordering::Relaxed)
    }

    pub fn bind_block(&self, block: u32, binding: GLuint) {
        self.block_bindings[block as usize].store(binding, Ordering::Relaxed);
    }

    /// The uniform that a name means, and the element of it.
    fn uniform_named(&self, name: &str) -> Option<(usize, usize)> {
        if let Some(&index) = self.indices.get(name) {
            return Some((index, 0));
        }
        let (array, element) = split_subscript(name)?;
        let index = *self.indices.get(array)?;
        let uniform = &self.linked.uniforms[index];
        (uniform.ty.array_length().is_some() && element < uniform.active_length).then_some((index, element))
    }

    pub fn uniform_index(&self, name: &str) -> Option<usize> {
        self.uniform_named(name).filter(|&(_, element)| element == 0).map(|(index, _)| index)
    }

    pub fn uniform_location(&self, name: &str) -> Option<usize> {
        let (index, element) = self.uniform_named(name)?;
        Some(self.linked.uniforms[index].location? + element)
    }

    fn find(&self, location: GLint) -> Option<(&Location, &Uniform)> {
        let found = self.locations.get(usize::try_from(location).ok()?)?.as_ref()?;
        Some((found, &self.linked.uniforms[found.uniform]))
    }

    /// Setting an inactive uniform at its explicit location does nothing, as does the location -1.
    #[cold]
    fn set_nothing(&self, location: GLint) -> GlResult<Dirty> {
        let is_idle = self.linked.idle_locations.iter().any(|range| range.contains(&(location as usize)));
        if is_idle { Ok(Dirty::empty()) } else { Err(no_uniform(location)) }
    }

    pub fn uniform_value(&self, location: GLint) -> GlResult<Value> {
        let (location, uniform) = self.find(location).ok_or_else(|| no_uniform(location))?;
        let scalars = uniform.ty.element().scalars();
        let words = self.words.lock();
        Ok(Value::list(scalars.into_iter().zip(&words[location.address..]).map(|(scalar, &word)| match scalar {
            Scalar::Float => f64::from(f32::from_bits(word)),
            Scalar::Int => f64::from(word as i32),
            Scalar::Uint => f64::from(word),
            Scalar::Bool => f64::from(word != 0),
        })))
    }

    /// Returns the group that has changed, if any. Values past the end of an array are ignored.
    fn set_uniform(
        &self,
        location: GLint,
        UniformValues { shape, transposed, words }: UniformValues,
    ) -> GlResult<Dirty> {
        let Some((location, Uniform { name, ty, .. })) = self.find(location) else { return self.set_nothing(location) };
        let wanted = ty.element().shape().unwrap_or(Shape { scalar: Scalar::Int, columns: 1, rows: 1 });
        let fits = wanted == shape || wanted == Shape { scalar: Scalar::Bool, ..shape };
        require!(fits, invalid_operation, "`{name}` is {ty}, but the command gives {}", Type::Basic(shape));
        let size = shape.components();
        require!(words.len() <= size || ty.array_length().is_some(), invalid_operation, "`{name}` is not an array");
        let words = &words[..words.len().min(ty.components() - location.element * size)];
        if ty.has_sampler()
            && let Some(&unit) = words.iter().find(|&&unit| unit as usize >= MAX_COMBINED_TEXTURE_IMAGE_UNITS)
        {
            return Err(invalid_value!("there is no texture unit {} for `{name}`", unit as i32));
        }

        let group = if ty.has_sampler() { Dirty::PROGRAM } else { Dirty::UNIFORMS };
        let group_if = |changed: bool| if changed { group } else { Dirty::empty() };
        let mut stored = self.words.lock();
        if !transposed && wanted.scalar != Scalar::Bool {
            return Ok(group_if(stored.set(location.address, words)));
        }
        let columns = usize::from(shape.columns);
        let rows = usize::from(shape.rows);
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
        Ok(group_if(changed))
    }
}

fn no_uniform(location: GLint) -> GlError {
    invalid_operation!("the program has no uniform at location {location}")
}

/// Why the programs cannot run, if samplers of different types name one unit.
pub fn sampler_conflict<'a>(executables: impl IntoIterator<Item = &'a Arc<Executable>>) -> Option<String> {
    if crate::gl::settings().quirks.lenient_shaders {
        return None;
    }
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
        let may_transpose = !self.has(ES2_0) || self.has(ES3_0);
        require!(!values.transposed || may_transpose, invalid_value, "OpenGL ES 2.0 cannot transpose a matrix");
        let named = program.map(|name| self.objects().executable(name)).transpose()?;
        let executable = named.as_ref().or_else(|| self.programs.active_executable());
        let executable = executable.ok_or_else(|| invalid_operation!("no program is in use"))?;
        if location != -1 {
            self.dirty |= executable.set_uniform(location, values)?;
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
    /// `T` is `f32`, `i32` or `u32`.
    pub fn vectors<T: Number, const N: usize>(vectors: &'a [[T; N]]) -> UniformValues<'a> {
        let integer = if TypeId::of::<T>() == TypeId::of::<u32>() { Scalar::Uint } else { Scalar::Int };
        let shape = Shape { scalar: if T::IS_FLOAT { Scalar::Float } else { integer }, columns: 1, rows: N as u8 };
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
