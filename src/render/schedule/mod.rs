//! Who does the work, and when.
//!
//! A renderer's recordings wait in a `backlog`. Any of them may be binned at any time. A pass then draws the scenes at
//! the front that share a target, with each tile on one thread, so the result never depends on the number of threads.
//! The `pool`'s workers serve all backlogs, and a caller that has to wait serves its own.

mod backlog;
mod claims;
mod pool;
mod processors;
mod queue;
mod work;

pub use processors::{set_thread_limit, thread_count};
pub(super) use queue::Queue;
