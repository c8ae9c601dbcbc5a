//! The process's worker threads, and the one lock under which work is handed out.
//!
//! It uses the standard library's lock, which is a bare futex and so survives `fork`.

use std::cell::UnsafeCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::backlog::{Backlog, Item, Job, Progress};
use super::thread_count;
use super::work::{Work, Workspace};

/// About 20 µs: sleeping and waking cost more than the usual gap between jobs.
const SPINS: usize = 1000;
const STACK_BYTES: usize = 512 << 10;

pub struct Pool {
    backlogs: Vec<Backlog>,
    #[expect(clippy::vec_box, reason = "the boxes move between queues")]
    spare: Vec<Box<Work>>,
    workers: usize,
    has_started: bool,
    watches_forks: bool,
    sleepers: usize,
    running_jobs: usize,
    is_forking: bool,
}

static POOL: Mutex<Pool> = Mutex::new(Pool {
    backlogs: Vec::new(),
    spare: Vec::new(),
    workers: 0,
    has_started: false,
    watches_forks: false,
    sleepers: 0,
    running_jobs: 0,
    is_forking: false,
});
static CHANGED: Condvar = Condvar::new();
static CHANGES: AtomicU32 = AtomicU32::new(0);

type Guard = MutexGuard<'static, Pool>;

fn lock() -> Guard {
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The items that a backlog may hold. It bounds the memory of drawing that is never flushed.
pub fn backlog_limit() -> usize {
    16 + 4 * thread_count()
}

/// What `submit` has to tell.
pub struct Receipt {
    pub spare: Option<Box<Work>>,
    /// If not, nothing happens until the caller does it.
    pub has_workers: bool,
}

pub fn submit(progress: &Arc<Progress>, item: Item, wants_spare: bool) -> Receipt {
    let mut pool = lock();
    while pool.is_forking {
        pool = wait(pool);
    }
    if !pool.has_started {
        pool.start();
    }
    if progress.pending.fetch_add(1, Ordering::Relaxed) == 0 {
        pool.backlogs.push(Backlog::new(progress.clone()));
    }
    pool.backlog(progress).push(item);
    let receipt = Receipt { spare: if wants_spare { pool.spare.pop() } else { None }, has_workers: pool.workers > 0 };
    pool.announce();
    receipt
}

/// Does the jobs of one backlog until it is empty or `done`.
pub fn work_until(progress: &Arc<Progress>, mut workspace: Option<&mut Workspace>, done: &dyn Fn() -> bool) {
    let mut pool = lock();
    while progress.pending.load(Ordering::Acquire) > 0 && !done() {
        let can_help = workspace.is_some() || pool.workers == 0;
        pool = match can_help.then(|| pool.backlog(progress).take_job()).flatten() {
            Some(job) => run(pool, progress, job, workspace.as_deref_mut()),
            None => wait(pool),
        };
    }
}

fn serve(mut workspace: Workspace) {
    let mut pool = lock();
    loop {
        let found = pool.backlogs.iter_mut().find_map(|backlog| Some((backlog.take_job()?, backlog.progress.clone())));
        pool = match found {
            Some((job, progress)) => {
                // Taking turns keeps one busy context from starving the others.
                pool.backlogs.rotate_left(1);
                run(pool, &progress, job, Some(&mut workspace))
            }
            None => wait(pool),
        };
    }
}

/// Without a workspace, drawing is dropped.
fn run(mut pool: Guard, progress: &Arc<Progress>, job: Job, workspace: Option<&mut Workspace>) -> Guard {
    pool.running_jobs += 1;
    if matches!(job, Job::Draw(_)) {
        pool.announce();
    }
    drop(pool);
    let mut pool = match job {
        Job::Bin(mut work, number) => {
            if !matches!(contained(|| workspace.map(|workspace| work.bin(workspace))), Some(Some(Ok(())))) {
                work.scene.clear();
                progress.out_of_memory.store(true, Ordering::Relaxed);
            }
            let mut pool = lock();
            pool.backlog(progress).return_binned(work, number);
            pool
        }
        Job::Draw(pass) => {
            if let Some(workspace) = workspace {
                while contained(|| pass.draw(workspace)).is_none() {}
            }
            let mut pool = lock();
            if let Some(mut pass) = pool.backlog(progress).leave_pass(pass) {
                drop(pool);
                contained(|| pass.works.iter_mut().for_each(|work| work.release()));
                pool = lock();
                pool.finish(progress, pass.works.len());
                pool.spare.append(&mut pass.works);
                pool.spare.truncate(backlog_limit());
            }
            pool
        }
        Job::Call(call) => {
            contained(call);
            let mut pool = lock();
            pool.finish(progress, 1);
            pool
        }
    };
    pool.running_jobs -= 1;
    pool.announce();
    pool
}

/// A fault in one job must not leave other threads waiting for it.
fn contained<R>(job: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(job)).ok()
}

fn wait(pool: Guard) -> Guard {
    let seen = CHANGES.load(Ordering::Relaxed);
    drop(pool);
    for _ in 0..SPINS {
        if CHANGES.load(Ordering::Relaxed) != seen {
            break;
        }
        std::hint::spin_loop();
    }
    let mut pool = lock();
    if CHANGES.load(Ordering::Relaxed) == seen {
        pool.sleepers += 1;
        pool = CHANGED.wait(pool).unwrap_or_else(PoisonError::into_inner);
        pool.sleepers -= 1;
    }
    pool
}

impl Pool {
    fn backlog(&mut self, progress: &Arc<Progress>) -> &mut Backlog {
        let found = self.backlogs.iter_mut().find(|backlog| Arc::ptr_eq(&backlog.progress, progress));
        found.expect("a backlog is listed while it has pending items")
    }

    fn finish(&mut self, progress: &Arc<Progress>, items: usize) {
        self.backlog(progress).unblock();
        if progress.pending.fetch_sub(items, Ordering::Release) == items {
            self.backlogs.retain(|backlog| !Arc::ptr_eq(&backlog.progress, progress));
        }
    }

    fn announce(&self) {
        CHANGES.fetch_add(1, Ordering::Relaxed);
        if self.sleepers > 0 {
            CHANGED.notify_all();
        }
    }

    fn start(&mut self) {
        self.has_started = true;
        if !std::mem::replace(&mut self.watches_forks, true) {
            // SAFETY: the handlers stay loaded, because the library is linked with `-z nodelete`.
            unsafe { libc::pthread_atfork(Some(before_fork), Some(after_fork_in_parent), Some(after_fork_in_child)) };
        }
        // A thread inherits its signal mask, so no signal can reach a worker even as it starts.
        with_signals_blocked(|| {
            while self.workers + 1 < thread_count() {
                let Ok(workspace) = Workspace::new(self.workers + 1) else { break };
                let thread = std::thread::Builder::new().name("patina".into()).stack_size(STACK_BYTES);
                if thread.spawn(move || serve(workspace)).is_err() {
                    break;
                }
                self.workers += 1;
            }
        });
    }
}

fn with_signals_blocked(work: impl FnOnce()) {
    // SAFETY: a signal set is plain data, and each call gets valid pointers.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        work();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
    }
}

/// The lock, while the thread that holds it forks.
struct HeldOverFork(UnsafeCell<Option<Guard>>);

// SAFETY: only the thread that holds the pool's lock touches the cell.
unsafe impl Sync for HeldOverFork {}

static HELD: HeldOverFork = HeldOverFork(UnsafeCell::new(None));

/// Lets the workers finish, because the child will not have them.
extern "C" fn before_fork() {
    let mut pool = lock();
    while pool.running_jobs > 0 || (pool.workers > 0 && !pool.backlogs.is_empty()) {
        pool.is_forking = true;
        pool = wait(pool);
    }
    pool.is_forking = false;
    // SAFETY: this thread holds the lock.
    unsafe { *HELD.0.get() = Some(pool) };
}

extern "C" fn after_fork_in_parent() {
    // SAFETY: this thread has held the lock since `before_fork`.
    if let Some(pool) = unsafe { (*HELD.0.get()).take() } {
        pool.announce();
    }
}

extern "C" fn after_fork_in_child() {
    // SAFETY: this thread has held the lock since `before_fork`.
    if let Some(mut pool) = unsafe { (*HELD.0.get()).take() } {
        (pool.workers, pool.sleepers, pool.has_started) = (0, 0, false);
    }
}
