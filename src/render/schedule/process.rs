//! The process's one pool: how many threads it has, how they start, and what `fork` does to it.
//!
//! The workers start at the first use, and last as long as the process. The child of a fork has none of them, so the
//! pool is brought to rest before a fork, and the child starts workers of its own.

use std::cell::{Cell, UnsafeCell};
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering, compiler_fence};

use super::pool::{Guard, MAX_THREADS, Pool};
use super::spares;
use super::work::Workspace;

const STACK_BYTES: usize = 512 << 10;

static POOL: Pool = Pool::new();
/// Zero until it is decided.
static THREADS: AtomicUsize = AtomicUsize::new(0);
static HAS_STARTED: AtomicBool = AtomicBool::new(false);
static WATCHES_FORKS: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// How many `HoldsUpWork` this thread has, and one more during a fork.
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

/// Sets the threads that draw, the calling one included. Without it, the processors available decide.
pub fn set_thread_limit(threads: usize) {
    THREADS.store(threads.clamp(1, MAX_THREADS), Ordering::Relaxed);
}

/// The threads that draw, the calling one included.
pub fn thread_count() -> usize {
    if THREADS.load(Ordering::Relaxed) == 0 {
        // This follows the CPU affinity and the cgroup quota.
        set_thread_limit(std::thread::available_parallelism().map_or(1, usize::from));
    }
    THREADS.load(Ordering::Relaxed)
}

/// How many panics have been caught in queued work. Each is a bug.
pub fn panics_in_queued_work() -> usize {
    POOL.panics()
}

/// Returns the new depth. The fences keep the change where it is for a signal handler's sake.
fn change_depth(step: i32) -> u32 {
    compiler_fence(Ordering::SeqCst);
    DEPTH.set(DEPTH.get().wrapping_add_signed(step));
    compiler_fence(Ordering::SeqCst);
    DEPTH.get()
}

/// While this lives, its thread may hold something that queued work needs. So a fork on that thread, which can only
/// come from a signal handler, does not wait for queued work.
pub struct HoldsUpWork(PhantomData<*const ()>);

impl HoldsUpWork {
    pub fn begin() -> HoldsUpWork {
        change_depth(1);
        HoldsUpWork(PhantomData)
    }
}

impl Drop for HoldsUpWork {
    fn drop(&mut self) {
        change_depth(-1);
    }
}

/// The way to the pool's lock.
pub fn with_pool<R>(work: impl FnOnce(&'static Pool) -> R) -> R {
    let _inside = HoldsUpWork::begin();
    if !HAS_STARTED.load(Ordering::Relaxed) && !HAS_STARTED.swap(true, Ordering::Relaxed) {
        start();
    }
    work(&POOL)
}

/// For `Pool::bin` and `Pool::contain`, which take no lock and need no workers.
pub fn unstarted_pool() -> &'static Pool {
    &POOL
}

/// Calls `task` once for each index below `count`, in any order and on any threads, and returns when all are done.
pub fn parallel(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count < 2 || thread_count() == 1 {
        (0..count).for_each(task);
    } else {
        with_pool(|pool| pool.for_each(count, task));
    }
}

/// Gives the system back what large backlogs have freed. The allocator would keep most of it, in each worker's arena.
pub fn trim_heap() {
    if HAS_STARTED.load(Ordering::Relaxed) && with_pool(Pool::take_freed_bytes) > spares::MAX_BYTES / 2 {
        // SAFETY: it has no preconditions.
        #[cfg(target_env = "gnu")]
        unsafe {
            libc::malloc_trim(0)
        };
    }
}

#[cold]
fn start() {
    if !WATCHES_FORKS.swap(true, Ordering::Relaxed) {
        // SAFETY: the handlers stay loaded, because the library is linked with `-z nodelete`.
        unsafe { libc::pthread_atfork(Some(before_fork), Some(after_fork::<false>), Some(after_fork::<true>)) };
    }
    let spawn = |number: usize| {
        let thread = std::thread::Builder::new().name("patina".into()).stack_size(STACK_BYTES);
        Workspace::new(number).is_ok_and(|workspace| thread.spawn(move || POOL.serve(workspace)).is_ok())
    };
    // A thread inherits its signal mask, so no signal can reach a worker even as it starts.
    with_signals_blocked(|| POOL.hire(thread_count(), spawn));
}

fn with_signals_blocked(work: impl FnOnce()) {
    // SAFETY: a signal set is plain data, and each call gets valid pointers.
    unsafe {
        let mut all = std::mem::zeroed();
        let mut before = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        work();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
    }
}

/// The lock, while the thread that holds it forks.
struct HeldOverFork(UnsafeCell<Option<Guard<'static>>>);

// SAFETY: only the thread that holds the pool's lock touches the cell.
unsafe impl Sync for HeldOverFork {}

static HELD: HeldOverFork = HeldOverFork(UnsafeCell::new(None));

/// Lets the workers finish, because the child will not have them.
///
/// A signal handler may fork while its own thread has the lock or a job, and would then wait for itself. Such a fork
/// leaves the pool alone. Its child cannot draw, and POSIX allows it only async-signal-safe calls anyway.
extern "C" fn before_fork() {
    if change_depth(1) == 1 {
        let state = POOL.settle();
        // SAFETY: this thread holds the lock.
        unsafe { *HELD.0.get() = Some(state) };
    }
}

extern "C" fn after_fork<const IN_CHILD: bool>() {
    if DEPTH.get() == 1 {
        // SAFETY: this thread has held the lock since `before_fork`.
        let held = unsafe { (*HELD.0.get()).take() };
        if let Some(mut state) = held.filter(|_| IN_CHILD) {
            state.forget_other_threads();
            HAS_STARTED.store(false, Ordering::Relaxed);
        }
    }
    change_depth(-1);
}
