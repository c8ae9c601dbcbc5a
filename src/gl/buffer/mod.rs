//! Buffer objects (2.1 §2.9).

use std::sync::Arc;

use parking_lot::Mutex;

use super::prelude::*;
use super::{Label, try_copy};

pub struct Buffer {
    pub name: GLuint,
    pub label: Label,
    store: Mutex<Store>,
}

struct Store {
    /// Queued draws hold these too, so a write to shared bytes goes to a copy and never waits.
    bytes: Arc<Vec<u8>>,
    mapping: Option<()>,
}

impl Store {
    fn bytes_mut(&mut self) -> GlResult<&mut [u8]> {
        if Arc::get_mut(&mut self.bytes).is_none() {
            self.bytes = Arc::new(try_copy(&self.bytes)?);
        }
        Ok(Arc::make_mut(&mut self.bytes).as_mut_slice())
    }
}

impl Buffer {
    fn unmapped(&self) -> GlResult<parking_lot::MutexGuard<'_, Store>> {
        let store = self.store.lock();
        require!(store.mapping.is_none(), invalid_operation, "buffer {} is mapped", self.name);
        Ok(store)
    }

    /// Fails if the buffer is mapped.
    pub fn contents(&self) -> GlResult<Arc<Vec<u8>>> {
        Ok(self.unmapped()?.bytes.clone())
    }

    /// Fails if the buffer is mapped. `change` must not use the buffer.
    pub fn modify<R>(&self, change: impl FnOnce(&mut [u8]) -> GlResult<R>) -> GlResult<R> {
        change(self.unmapped()?.bytes_mut()?)
    }
}

pub type Binding = Option<Arc<Buffer>>;

#[derive(Default)]
pub struct Bindings {
    pub pixel_pack: Binding,
    pub pixel_unpack: Binding,
}
