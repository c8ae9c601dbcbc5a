//! Connects lowered stages. Only the components that the next stage needs, or that are captured, are passed, packed
//! without gaps. An input that nothing writes reads as zero.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::varyings::VaryingKey;
use super::{Captured, Linked, LoweredModule, Stages};
use crate::glsl::diagnostic::{Result, require};
use crate::glsl::dialect::NEVER;
use crate::glsl::lower::Output;
use crate::glsl::module::Module;
use crate::glsl::types::Type;
use crate::glsl::variable::{Storage, Variable};
use crate::ir::Program;
use crate::limits::{MAX_TEXTURE_IMAGE_UNITS, MAX_VARYING_FLOATS};
use crate::{FeedbackLayout, GeometryLayout, Port, Signal, Stage, StageKind};

/// A lowered stage whose varyings lead nowhere yet. Its output components are known by their positions in `outputs`.
#[derive(Clone, Debug)]
pub struct OpenStage {
    pub kind: StageKind,
    program: Program,
    geometry: Option<GeometryLayout>,
    outputs: Vec<Output>,
    /// The positions of each of the module's globals.
    spans: Vec<Range<usize>>,
    /// Those of the outputs that have a signal so far.
    signals: FxHashMap<usize, Signal>,
    /// What each built-in output would be, whether or not it is assigned.
    built_ins: FxHashMap<usize, Signal>,
    /// Signals that repeat an output which has another.
    copies: Vec<(Signal, usize)>,
    generic_count: usize,
    /// The varyings in and out that have no location, used or not, with their types in one vertex.
    named_inputs: BTreeMap<String, Type>,
    named_outputs: BTreeMap<String, Type>,
    /// With whether some shader assigns it.
    varyings_out: FxHashMap<VaryingKey, (Range<usize>, bool)>,
    varyings_in: Vec<Input>,
    /// For each buffer of transform feedback, the positions to record.
    captured: Vec<Vec<usize>>,
    /// It is an error to need a varying that the stage before does not declare, or before GLSL 1.30 does not write.
    needs_written_inputs: bool,
}

#[derive(Clone, Debug)]
struct Input {
    key: VaryingKey,
    variable: Variable,
    /// The number of its first component. In a geometry stage, those of each vertex follow those of the one before.
    address: usize,
}

impl OpenStage {
    pub fn new(LoweredModule { module, lowered }: LoweredModule, linked: &Linked) -> OpenStage {
        let mut stage = OpenStage {
            kind: module.stage,
            program: lowered.program,
            geometry: module.geometry,
            outputs: lowered.outputs,
            spans: lowered.output_spans,
            signals: FxHashMap::default(),
            built_ins: FxHashMap::default(),
            copies: Vec::new(),
            generic_count: 0,
            named_inputs: named_varyings(&module, Storage::Input),
            named_outputs: named_varyings(&module, Storage::Output),
            varyings_out: FxHashMap::default(),
            varyings_in: Vec::new(),
            captured: Vec::new(),
            needs_written_inputs: !module.since(130, 100),
        };
        for (index, global) in module.globals.iter().enumerate() {
            let variable = &global.variable;
            let span = stage.spans[index].clone();
            match &variable.storage {
                Storage::Input if variable.used && stage.kind != StageKind::Vertex => {
                    stage.varyings_in.push(Input {
                        key: module.key(index),
                        variable: variable.clone(),
                        address: global.address,
                    });
                }
                Storage::BuiltInInput(signals) if stage.kind == StageKind::Fragment => {
                    signals.iter().for_each(|&signal| stage.interpolate(signal, variable));
                }
                Storage::Output if stage.kind == StageKind::Fragment => {
                    let ports = linked
                        .outputs
                        .iter()
                        .filter(|output| output.name == variable.name)
                        .flat_map(|output| output.ports());
                    let rows = variable.ty.element().components() as u8;
                    let signals: Vec<_> =
                        ports.flat_map(|port| (0..rows).map(move |component| Signal { port, component })).collect();
                    stage.send_assigned_ports(span, &signals);
                }
                Storage::Output => drop(stage.varyings_out.insert(module.key(index), (span, variable.written))),
                Storage::BuiltInOutput(signals) => {
                    stage.built_ins.extend(span.clone().zip(signals.iter().copied()));
                    stage.send_assigned_ports(span, signals);
                }
                _ => {}
            }
        }
        // GLSL 1.30 §7.1: with nothing else to clip, user planes clip the position. Other versions leave this open.
        let is_written = |name| module.find(name).is_some_and(|variable| variable.written);
        if module.since(130, NEVER)
            && !module.since(140, NEVER)
            && !is_written("gl_ClipVertex")
            && !is_written("gl_ClipDistance")
        {
            let position = stage.signals.iter().filter(|(_, signal)| signal.port == Port::Position);
            stage.copies = position.map(|(&at, &signal)| (Signal { port: Port::ClipVertex, ..signal }, at)).collect();
        }
        stage
    }

    /// A port is an output if any of its components is assigned.
    fn send_assigned_ports(&mut self, span: Range<usize>, signals: &[Signal]) {
        let components = || span.clone().zip(signals.iter().copied());
        let assigned = components().filter(|&(position, _)| self.outputs[position].is_assigned);
        let ports: FxHashSet<Port> = assigned.map(|(_, signal)| signal.port).collect();
        self.signals.extend(components().filter(|(_, signal)| ports.contains(&signal.port)));
    }

    fn interpolate(&mut self, signal: Signal, input: &Variable) {
        self.program.centroids.extend(input.centroid.then_some(signal));
        self.program.interpolations.extend(input.interpolation.map(|interpolation| (signal, interpolation)));
    }

    pub fn capture(&mut self, captured: &[Captured], separately: bool) {
        let positions = |each: &Captured| {
            let first = self.spans[each.global].start;
            (first + each.components.start..first + each.components.end).collect()
        };
        let lists: Vec<Vec<usize>> = captured.iter().map(positions).collect();
        self.captured = if separately || lists.is_empty() { lists } else { vec![lists.concat()] };
    }

    /// For a stage whose source is not known yet.
    pub fn check_input_count(&self) -> Result<()> {
        let mut stage = self.clone();
        stage.place_outputs();
        let fits = stage.program.unplaced_inputs().len() <= MAX_VARYING_FLOATS * self.vertices();
        require!(fits, None, "the varyings have more than {MAX_VARYING_FLOATS} components");
        Ok(())
    }

    fn vertices(&self) -> usize {
        self.geometry.map_or(1, |layout| layout.input.vertices())
    }

    /// Makes an output component leave the stage.
    fn send(&mut self, position: usize) -> Result<Signal> {
        let signal = match self.signals.get(&position).or(self.built_ins.get(&position)) {
            Some(&signal) => signal,
            None => {
                let count = self.generic_count;
                require!(
                    count < MAX_VARYING_FLOATS,
                    None,
                    "the varyings have more than {MAX_VARYING_FLOATS} components"
                );
                self.generic_count += 1;
                Signal { port: Port::Generic((count / 4) as u8), component: (count % 4) as u8 }
            }
        };
        self.signals.insert(position, signal);
        Ok(signal)
    }

    /// After this, the program's results show which inputs it needs.
    fn place_outputs(&mut self) {
        let mut wanted: Vec<(Signal, usize)> =
            self.signals.iter().map(|(&position, &signal)| (signal, position)).collect();
        wanted.extend(&self.copies);
        wanted.sort();
        if self.kind == StageKind::Geometry {
            self.program.place_emitted(&wanted);
        } else {
            self.program.outputs =
                wanted.into_iter().map(|(signal, position)| (signal, self.outputs[position].value)).collect();
        }
    }

    /// Some drivers number the varyings of a separable stage in the order of their names, and never compare the names.
    /// Programs that rely on it show themselves by having several inputs and no match for any.
    fn pair_by_order(&mut self, producer: &OpenStage) {
        let pairs = || self.named_inputs.iter().zip(&producer.named_outputs);
        let has_match = self.named_inputs.keys().any(|name| producer.named_outputs.contains_key(name));
        if has_match || self.named_inputs.len() < 2 || pairs().any(|((_, input), (_, output))| input != output) {
            return;
        }
        let partners: FxHashMap<VaryingKey, VaryingKey> = pairs()
            .map(|((input, _), (output, _))| (VaryingKey::Name(input.clone()), VaryingKey::Name(output.clone())))
            .collect();
        for input in &mut self.varyings_in {
            input.key = partners.get(&input.key).unwrap_or(&input.key).clone();
        }
    }

    fn receive_from(&mut self, mut producer: Option<&mut OpenStage>, is_one_program: bool) -> Result<()> {
        let needed = self.program.unplaced_inputs();
        let mut places = FxHashMap::default();
        for Input { key, variable, address } in std::mem::take(&mut self.varyings_in) {
            let Some(producer) = &mut producer else { break };
            let (span, is_written) = producer.varyings_out.get(&key).cloned().unzip();
            let is_excused =
                !is_one_program || is_written.is_some_and(|is_written| is_written || !self.needs_written_inputs);
            let components = variable.ty.components() / self.vertices();
            for offset in (0..variable.ty.components()).filter(|offset| needed.contains(&((address + offset) as u32))) {
                let stage = producer.kind;
                require!(is_excused, variable.position, "no {stage} shader writes the varying `{}`", variable.name);
                // Separately linked stages may disagree about the type.
                let Some(position) = span.clone().and_then(|mut span| span.nth(offset % components)) else { continue };
                let signal = producer.send(position)?;
                places.insert((address + offset) as u32, (signal, (offset / components) as u8));
                if self.kind == StageKind::Fragment {
                    self.interpolate(signal, &variable);
                }
            }
        }
        self.program.place_inputs(|number| places.get(&number).copied());
        Ok(())
    }

    fn feedback_layout(&mut self) -> Result<Option<Arc<FeedbackLayout>>> {
        let mut buffers = Vec::new();
        for positions in std::mem::take(&mut self.captured) {
            buffers.push(positions.into_iter().map(|position| self.send(position)).collect::<Result<_>>()?);
        }
        Ok((!buffers.is_empty()).then(|| Arc::new(FeedbackLayout { buffers })))
    }
}

fn named_varyings(module: &Module, storage: Storage) -> BTreeMap<String, Type> {
    let has_vertices = module.stage == StageKind::Geometry && storage == Storage::Input;
    let named = |global: usize| {
        let VaryingKey::Name(name) = module.key(global) else { return None };
        let ty = &module.globals[global].variable.ty;
        Some((name, if has_vertices { ty.element() } else { ty }.clone()))
    };
    module.stored_as(storage).filter_map(named).collect()
}

/// `stages` are in the order of the pipeline. The last is finished first, as it says what the one before must give.
pub fn finish(mut stages: Vec<OpenStage>, is_one_program: bool) -> Result<Stages> {
    let mut finished = Stages::default();
    while let Some(mut stage) = stages.pop() {
        let kind = stage.kind;
        if finished.geometry.is_none() && kind != StageKind::Fragment {
            finished.feedback = stage.feedback_layout()?;
            finished.geometry = stage.geometry;
        }
        stage.place_outputs();
        if let Some(producer) = stages.last().filter(|_| !is_one_program) {
            stage.pair_by_order(producer);
        }
        stage.receive_from(stages.last_mut(), is_one_program)?;
        let code = Stage::compile(&stage.program.optimized())?;
        let fits = code.samplers().len() <= MAX_TEXTURE_IMAGE_UNITS;
        require!(fits, None, "the {kind} stage uses more than {MAX_TEXTURE_IMAGE_UNITS} samplers");
        finished.code[kind as usize] = Some(Arc::new(code));
    }
    Ok(finished)
}
