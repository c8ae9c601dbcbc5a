//! Query objects and conditional rendering (3.3 §2.13, §2.14, §2.16, §4.1.6, §5.1).
//!
//! Each use of a query has a counter of its own, which queued drawing adds to, and a mark at which that is final.

use std::sync::OnceLock;
use std::sync::atomic::Ordering;
use std::time::Instant;

use patina_render::{Counter, Mark};

use super::prelude::*;
use super::state::parameters::{self};
use super::{Label, NameTable};

/// What can be measured by one query at a time.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Samples,
    PrimitivesGenerated,
    PrimitivesWritten,
    Time,
}

impl Measure {
    /// The state that holds its counter.
    fn dependents(self) -> Dirty {
        match self {
            Measure::Samples => Dirty::OUTPUT,
            Measure::PrimitivesGenerated | Measure::PrimitivesWritten => Dirty::CAPTURE,
            Measure::Time => Dirty::empty(),
        }
    }
}

pub(super) struct Query {
    target: GLenum,
    counter: Counter,
    /// The end of its drawing, once it has been used.
    end: Option<Mark>,
    pub label: Label,
}

struct Active {
    name: GLuint,
    target: GLenum,
    counter: Counter,
}

#[derive(Default)]
pub struct Queries {
    pub(super) objects: NameTable<Query>,
    /// By `Measure`.
    active: [Option<Active>; 4],
    /// During conditional rendering, whether the condition holds.
    condition: Option<bool>,
}

/// In nanoseconds since the process first asked. They are never zero.
fn timestamp() -> u64 {
    static START: OnceLock<Instant> = OnceLock::new();
    START.get_or_init(Instant::now).elapsed().as_nanos() as u64 + 1
}

fn is_boolean(target: GLenum) -> bool {
    matches!(target, GL_ANY_SAMPLES_PASSED | GL_ANY_SAMPLES_PASSED_CONSERVATIVE)
}

state_table! {
    pub(super) fn query(gl) {
        GL_TIMESTAMP if ARB_TIMER_QUERY => timestamp(),
    }
}

impl Query {
    fn new(target: GLenum) -> Query {
        Query { target, counter: Counter::default(), end: None, label: Label::default() }
    }
}

impl Queries {
    fn counter_of(&self, measure: Measure) -> Option<Counter> {
        self.active[measure as usize].as_ref().map(|active| active.counter.clone())
    }

    /// That of the active occlusion query.
    pub(super) fn counter(&self) -> Option<Counter> {
        self.counter_of(Measure::Samples)
    }

    pub(super) fn primitives_generated(&self) -> Option<Counter> {
        self.counter_of(Measure::PrimitivesGenerated)
    }

    pub(super) fn primitives_written(&self) -> Option<Counter> {
        self.counter_of(Measure::PrimitivesWritten)
    }

    /// Whether conditional rendering drops all drawing now.
    #[inline]
    pub(super) fn fails_condition(&self) -> bool {
        self.condition == Some(false)
    }

    fn require_inactive(&self, name: GLuint) -> GlResult {
        let is_active = self.active.iter().flatten().any(|active| active.name == name);
        require!(!is_active, invalid_operation, "query {name} is active");
        Ok(())
    }
}

impl Context {
    /// Whether commands that clear or draw pixels do nothing now. Blits ask only `fails_condition`.
    #[inline]
    pub fn is_drawing_discarded(&self) -> bool {
        self.queries.fails_condition() || self.transform_feedback.discards
    }

    fn measure(&self, target: GLenum) -> GlResult<Measure> {
        Ok(match target {
            GL_SAMPLES_PASSED | GL_PRIMITIVES_GENERATED if self.has(ES) => {
                return Err(invalid_enum!("OpenGL ES has no query {}", Enum(target)));
            }
            GL_SAMPLES_PASSED if self.has(V1_5 | ARB_OCCLUSION_QUERY) => Measure::Samples,
            GL_ANY_SAMPLES_PASSED if self.has(ARB_OCCLUSION_QUERY2 | ES3_0) => Measure::Samples,
            GL_ANY_SAMPLES_PASSED_CONSERVATIVE if self.has(ARB_ES3_COMPATIBILITY | ES3_0) => Measure::Samples,
            GL_PRIMITIVES_GENERATED if self.has(EXT_TRANSFORM_FEEDBACK) => Measure::PrimitivesGenerated,
            GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN if self.has(EXT_TRANSFORM_FEEDBACK) => Measure::PrimitivesWritten,
            GL_TIME_ELAPSED if self.has(ARB_TIMER_QUERY) => Measure::Time,
            _ => return Err(invalid_enum!("{} is not a kind of query", Enum(target))),
        })
    }

    /// None for a timestamp, which is never active.
    fn measure_or_timestamp(&self, target: GLenum) -> GlResult<Option<Measure>> {
        if target == GL_TIMESTAMP && self.has(ARB_TIMER_QUERY) { Ok(None) } else { self.measure(target).map(Some) }
    }

    /// With a target, the names get objects.
    pub fn generate_queries(&mut self, count: GLsizei, target: Option<GLenum>) -> GlResult<Vec<GLuint>> {
        let Some(target) = target else { return self.queries.objects.generate(count) };
        self.measure_or_timestamp(target)?;
        self.queries.objects.create(count, |_| Query::new(target))
    }

    /// Deleting an active query ends it.
    pub fn delete_query(&mut self, name: GLuint) {
        for active in &mut self.queries.active {
            if active.take_if(|active| active.name == name).is_some() {
                self.dirty |= Dirty::OUTPUT | Dirty::CAPTURE;
            }
        }
        self.queries.objects.remove(name);
    }

    pub fn is_query(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.queries.objects.get(name).is_some())
    }

    /// Gives a query a new counter, because queued drawing may still add to the old one.
    fn restart_query(&mut self, target: GLenum, name: GLuint, needs_generated: bool) -> GlResult<Counter> {
        require!(name != 0, invalid_operation, "0 is not the name of a query");
        self.queries.require_inactive(name)?;
        let objects = &mut self.queries.objects;
        require!(!needs_generated || objects.is_reserved(name), invalid_operation, "{name} is not from glGenQueries");
        let query = objects.get_or_insert_with(name, || Query::new(target))?;
        require!(query.target == target, invalid_operation, "query {name} belongs to {}", Enum(query.target));
        query.counter = Counter::default();
        Ok(query.counter.clone())
    }

    fn mark_end_of_query(&mut self, name: GLuint) {
        if let Some(query) = self.queries.objects.get_mut(name) {
            query.end = Some(self.renderer.mark());
        }
    }

    /// Adds the time at which all earlier drawing is done, times a sign, to a counter.
    fn add_time(&mut self, counter: Counter, sign: i64) {
        self.renderer.then(Box::new(move || {
            counter.0.fetch_add(timestamp().wrapping_mul(sign as u64), Ordering::Relaxed);
        }));
    }

    pub fn begin_query(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let measure = self.measure(target)?;
        require!(self.queries.active[measure as usize].is_none(), invalid_operation, "such a query is active already");
        let counter = self.restart_query(target, name, !self.has(COMPATIBILITY))?;
        if measure == Measure::Time {
            self.add_time(counter.clone(), -1);
        }
        self.queries.active[measure as usize] = Some(Active { name, target, counter });
        self.changed(measure.dependents())
    }

    pub fn end_query(&mut self, target: GLenum) -> GlResult {
        let measure = self.measure(target)?;
        let active = self.queries.active[measure as usize].take_if(|active| active.target == target);
        let active = active.ok_or_else(|| invalid_operation!("no query of {} is active", Enum(target)))?;
        if measure == Measure::Time {
            self.add_time(active.counter, 1);
        }
        self.mark_end_of_query(active.name);
        self.changed(measure.dependents())
    }

    pub fn query_counter(&mut self, name: GLuint, target: GLenum) -> GlResult {
        one_of(target, &[GL_TIMESTAMP])?;
        let counter = self.restart_query(target, name, !self.has(COMPATIBILITY))?;
        self.add_time(counter, 1);
        self.mark_end_of_query(name);
        Ok(())
    }

    pub fn query_target_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let active =
            self.measure_or_timestamp(target)?.and_then(|measure| self.queries.active[measure as usize].as_ref());
        match name {
            _ if !self.knows(name) => Err(parameters::unknown(name)),
            GL_CURRENT_QUERY => {
                Ok(active.filter(|active| active.target == target).map_or(0, |active| active.name).into())
            }
            GL_QUERY_COUNTER_BITS if is_boolean(target) => Ok(1.into()),
            // Without 64-bit queries, a larger count could not be read.
            GL_QUERY_COUNTER_BITS => Ok(if self.has(ARB_TIMER_QUERY) { 64 } else { 32 }.into()),
            _ => Err(parameters::unknown(name)),
        }
    }

    pub fn query_object_value(&mut self, object: GLuint, name: GLenum) -> GlResult<Value> {
        let query = self.queries.objects.get(object).ok_or_else(|| invalid_operation!("{object} is not a query"))?;
        self.queries.require_inactive(object)?;
        match name {
            GL_QUERY_RESULT => Ok(self.query_result(object).into()),
            GL_QUERY_RESULT_AVAILABLE => Ok(query.end.as_ref().is_none_or(|end| self.renderer.poll(end)).into()),
            GL_QUERY_TARGET if self.has(ARB_DIRECT_STATE_ACCESS) => Ok(query.target.into()),
            _ => Err(parameters::unknown(name)),
        }
    }

    fn query_result(&mut self, name: GLuint) -> u64 {
        let Some(query) = self.queries.objects.get(name) else { return 0 };
        if let Some(end) = &query.end {
            self.renderer.wait_for(end, None);
        }
        let count = query.counter.0.load(Ordering::Relaxed);
        if is_boolean(query.target) { count.min(1) } else { count }
    }

    /// Every mode waits for the result, so that the picture does not depend on timing.
    pub fn begin_conditional_render(&mut self, name: GLuint, mode: GLenum) -> GlResult {
        require!(self.queries.condition.is_none(), invalid_operation, "rendering is conditional already");
        let query = self.queries.objects.get(name).ok_or_else(|| invalid_value!("{name} is not a query"))?;
        one_of(mode, &[GL_QUERY_WAIT, GL_QUERY_NO_WAIT, GL_QUERY_BY_REGION_WAIT, GL_QUERY_BY_REGION_NO_WAIT])?;
        let is_occlusion = query.target == GL_SAMPLES_PASSED || is_boolean(query.target);
        require!(is_occlusion, invalid_operation, "query {name} belongs to {}", Enum(query.target));
        self.queries.require_inactive(name)?;
        self.queries.condition = Some(self.query_result(name) != 0);
        Ok(())
    }

    pub fn end_conditional_render(&mut self) -> GlResult {
        self.queries.condition.take().map(drop).ok_or_else(|| invalid_operation!("rendering is not conditional"))
    }
}
