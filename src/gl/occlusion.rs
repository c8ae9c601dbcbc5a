//! Occlusion queries (2.1 §4.1.7, §6.1.12).

use std::sync::atomic::Ordering;

use patina_render::{Mark, SampleCounter};

use super::prelude::*;
use super::state::parameters;
use super::{Label, NameTable};

#[derive(Default)]
pub(super) struct Query {
    counter: SampleCounter,
    /// The end of its drawing, once it has been used.
    end: Option<Mark>,
    pub label: Label,
}

#[derive(Default)]
pub struct Queries {
    pub(super) objects: NameTable<Query>,
    /// The name and the counter of the active query.
    active: Option<(GLuint, SampleCounter)>,
}

impl Queries {
    pub(super) fn counter(&self) -> Option<SampleCounter> {
        self.active.as_ref().map(|(_, counter)| counter.clone())
    }
}

fn check_target(target: GLenum) -> GlResult {
    require!(target == GL_SAMPLES_PASSED, invalid_enum, "{} is not a kind of query", Enum(target));
    Ok(())
}

impl Context {
    /// With a target, the names get objects.
    pub fn generate_queries(&mut self, count: GLsizei, target: Option<GLenum>) -> GlResult<Vec<GLuint>> {
        let Some(target) = target else { return self.queries.objects.generate(count) };
        check_target(target)?;
        self.queries.objects.create(count, |_| Query::default())
    }

    /// Deleting the active query ends it.
    pub fn delete_query(&mut self, name: GLuint) {
        if self.queries.active.take_if(|(active, _)| *active == name).is_some() {
            self.dirty |= Dirty::OUTPUT;
        }
        self.queries.objects.remove(name);
    }

    pub fn is_query(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.queries.objects.get(name).is_some())
    }

    pub fn begin_query(&mut self, target: GLenum, name: GLuint) -> GlResult {
        check_target(target)?;
        require!(name != 0, invalid_operation, "0 is not the name of a query");
        require!(self.queries.active.is_none(), invalid_operation, "a query is active already");
        let query = self.queries.objects.get_or_insert_with(name, Query::default)?;
        // Queued draws may still add to the old counter.
        query.counter = SampleCounter::default();
        self.queries.active = Some((name, query.counter.clone()));
        self.changed(Dirty::OUTPUT)
    }

    pub fn end_query(&mut self, target: GLenum) -> GlResult {
        check_target(target)?;
        let (name, _) = self.queries.active.take().ok_or_else(|| invalid_operation!("no query is active"))?;
        if let Some(query) = self.queries.objects.get_mut(name) {
            query.end = Some(self.renderer.mark());
        }
        self.changed(Dirty::OUTPUT)
    }

    pub fn query_target_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        check_target(target)?;
        match name {
            GL_CURRENT_QUERY => Ok(self.queries.active.as_ref().map_or(0, |(name, _)| *name).into()),
            GL_QUERY_COUNTER_BITS => Ok(u32::BITS.into()),
            _ => Err(parameters::unknown(name)),
        }
    }

    pub fn query_object_value(&mut self, object: GLuint, name: GLenum) -> GlResult<Value> {
        let query = self.queries.objects.get(object).ok_or_else(|| invalid_operation!("{object} is not a query"))?;
        require!(
            self.queries.counter().as_ref() != Some(&query.counter),
            invalid_operation,
            "query {object} is active"
        );
        match name {
            GL_QUERY_RESULT => {
                query.end.as_ref().map(|end| self.renderer.wait_for(end, None));
                Ok(query.counter.0.load(Ordering::Relaxed).into())
            }
            GL_QUERY_RESULT_AVAILABLE => Ok(query.end.as_ref().is_none_or(|end| self.renderer.poll(end)).into()),
            GL_QUERY_TARGET if self.has(ARB_DIRECT_STATE_ACCESS) => Ok(GL_SAMPLES_PASSED.into()),
            _ => Err(parameters::unknown(name)),
        }
    }
}
