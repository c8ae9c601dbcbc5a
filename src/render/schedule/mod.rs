//! Who does the work, and when.
//!
//! # The life of a recording
//!
//! 1. **Open.** It belongs to its renderer's `queue`, and no other thread can see it.
//! 2. **Recorded.** The queue has handed it to the `pool`, where it waits in that renderer's `backlog`.
//! 3. **Binned.** Some thread has made a scene of it. Recordings are binned in any order, and ahead of earlier passes.
//! 4. **Drawn.** A pass takes the binned scenes at the front that share a target, and threads claim its tiles.
//! 5. **Finished.** The last thread to leave the pass releases the recording's images and buffers, counts it in the
//!    backlog's `progress`, and keeps its memory among the `spares`.
//!
//! # Invariants
//!
//! - The passes and calls of one backlog run one at a time, in the order of submission. Each tile of a pass goes to one
//!   thread. So no result depends on the number of threads.
//! - Submitted work depends on nothing but earlier work of its own backlog, and any thread may do it. A thread that
//!   waits does the jobs that it waits for, so a wait always ends, with or without workers.
//! - Nobody waits for another renderer's open recording, which might never be submitted.
//!
//! `backlog`, `claims`, `pool`, `progress` and `spares` know the rest of the renderer only through `work`, and the
//! operating system only through `sync`. `tests/scheduler` replaces those two, and checks them under many interleavings.

mod backlog;
mod claims;
mod pool;
mod process;
mod progress;
mod queue;
mod spares;
mod sync;
mod work;

pub(super) use process::parallel;
pub use process::{HoldsUpWork, panics_in_queued_work, set_thread_limit, thread_count};
pub use progress::{Failure, Mark};
pub(super) use queue::Queue;
