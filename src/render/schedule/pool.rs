//! Hands out jobs to workers and to waiting callers, under one lock.
//!
//! A worker is *running* a job, *searching* for one, or *asleep*. The lock is never held during a job.
//!
//! - A backlog is listed exactly while it has unfinished items.
//! - Whenever the lock is given up, as many workers are searching as there are jobs for them, or none is asleep. So no
//!   job is forgotten, and nobody is woken for nothing. A thread that has finished a job first looks for another
//!   itself, and `rouse` comes after that.
//! - Whatever may end a caller's wait or give it a job is followed by `announce`.
//! - A panic in a job loses that job's drawing, and nothing else.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};
use std::time::Instant;

use super::backlog::{Backlog, Item, Job, Pass};
use super::progress::{Failure, Mark, Progress};
use super::spares::Spares;
use super::sync::{AtomicU32, AtomicUsize, Condvar, Mutex, MutexGuard, spin_until};
use super::work::{Work, Workspace};

/// The most threads that draw, the calling one included.
pub const MAX_THREADS: usize = 64;
/// After this many spins in a row have been in vain, only one wait in so many spins. That is what happens when other
/// processes have the processors, and spinning would take time from them.
const SPIN_PATIENCE: u32 = 8;

pub struct Pool {
    state: Mutex<State>,
    /// Callers sleep on the first, and each worker on the one of its own number.
    bells: [Condvar; MAX_THREADS],
    /// Counts the calls of `announce`, for threads that spin without the lock.
    announcements: AtomicU32,
    panics: AtomicUsize,
}

pub struct State {
    backlogs: Vec<Backlog>,
    loops: Vec<Arc<Loop>>,
    spares: Spares,
    /// The bytes that were too many for the spares, since anyone last asked.
    freed_bytes: usize,
    workers: usize,
    searching: usize,
    /// By number. The last is woken first, as its caches are warmest.
    asleep: Vec<usize>,
    sleeping_callers: usize,
    /// Jobs in progress, those of callers included.
    running: usize,
    is_worker_spinning: bool,
    waits_since_useful_spin: u32,
    /// Threads that wait for everything to be done. No new work is taken meanwhile.
    settlers: usize,
    /// Whether workers end instead of sleeping. Only a model check needs them to.
    is_closed: bool,
}

pub type Guard<'a> = MutexGuard<'a, State>;

/// A task to call for each of a range of indices.
struct Loop {
    /// It lives only until `Pool::for_each` returns, which waits for all other owners of the loop to drop it.
    task: &'static (dyn Fn(usize) + Sync),
    count: usize,
    next: AtomicUsize,
    panics: AtomicUsize,
}

impl Loop {
    fn unclaimed(&self) -> usize {
        self.count.saturating_sub(self.next.load(Ordering::Relaxed))
    }

    fn run(&self) {
        let indices = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        let run_all = || indices.take_while(|&index| index < self.count).for_each(self.task);
        if catch_unwind(AssertUnwindSafe(run_all)).is_err() {
            self.panics.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// What a caller waits for.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// All the items before it have been submitted.
    pub mark: &'a Mark,
    /// Ends the wait sooner. It is asked under the lock, after each finished job.
    pub is_enough: &'a dyn Fn() -> bool,
    pub deadline: Option<Instant>,
}

fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

impl Pool {
    pub const fn new() -> Pool {
        let state = State {
            backlogs: Vec::new(),
            loops: Vec::new(),
            spares: Spares::EMPTY,
            freed_bytes: 0,
            workers: 0,
            searching: 0,
            asleep: Vec::new(),
            sleeping_callers: 0,
            running: 0,
            is_worker_spinning: false,
            waits_since_useful_spin: 0,
            settlers: 0,
            is_closed: false,
        };
        Pool {
            state: Mutex::new(state),
            bells: [const { Condvar::new() }; MAX_THREADS],
            announcements: AtomicU32::new(0),
            panics: AtomicUsize::new(0),
        }
    }

    fn lock(&self) -> Guard<'_> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds workers until `threads` can draw. `spawn` starts one that calls `serve` with the given number, if it can.
    pub fn hire(&self, threads: usize, mut spawn: impl FnMut(usize) -> bool) {
        let mut state = self.lock();
        while state.workers + 1 < threads.min(MAX_THREADS) && spawn(state.workers + 1) {
            state.workers += 1;
            state.searching += 1;
        }
    }

    /// How many jobs have panicked.
    pub fn panics(&self) -> usize {
        self.panics.load(Ordering::Relaxed)
    }

    pub fn take_freed_bytes(&self) -> usize {
        std::mem::take(&mut self.lock().freed_bytes)
    }

    /// Adds an item to a renderer's backlog. For a recording, it returns the memory of an earlier one if it has any.
    pub fn submit(&self, progress: &Arc<Progress>, item: Item) -> Option<Box<Work>> {
        let mut state = self.lock();
        while state.settlers > 0 {
            state = self.pause(state, None);
        }
        if state.find(progress).is_none() {
            state.backlogs.push(Backlog::new(progress.clone()));
        }
        let spare = if matches!(item, Item::Call(_)) { None } else { state.spares.take() };
        // A scene comes from a caller that is about to draw it, and that then wakes as many workers as it is worth.
        let wants_workers = !matches!(item, Item::Binned(_));
        state.backlog(progress).push(item);
        if wants_workers {
            self.rouse(&mut state);
        }
        spare
    }

    /// Has the workers do all of a backlog. False if there are none.
    pub fn flush(&self, progress: &Arc<Progress>) -> bool {
        let mut state = self.lock();
        if let Some(backlog) = state.find(progress) {
            backlog.open_to_workers();
            self.rouse(&mut state);
        }
        state.workers > 0
    }

    /// The end of what each other renderer has submitted.
    pub fn ends_of_others(&self, progress: &Arc<Progress>) -> Vec<Mark> {
        let state = self.lock();
        state.backlogs.iter().filter(|backlog| !Arc::ptr_eq(&backlog.progress, progress)).map(Backlog::end).collect()
    }

    /// Does the jobs of one backlog until the goal is met. A caller with no workspace leaves them to the workers, and
    /// drops the drawing if there are none.
    pub fn work_until(&self, goal: Goal, mut workspace: Option<&mut Workspace>) {
        let progress = &goal.mark.progress;
        let mut state = self.lock();
        while !(goal.mark.is_reached() || (goal.is_enough)()) {
            let threads = state.workers + 1;
            let job = if workspace.is_some() || threads == 1 {
                state.backlog(progress).take_job(threads)
            } else {
                state.backlog(progress).open_to_workers();
                None
            };
            state = match job {
                Some(job) => self.run(state, progress, job, workspace.as_deref_mut(), goal.deadline),
                None => {
                    self.rouse(&mut state);
                    self.pause(state, goal.deadline)
                }
            };
            // The clock is read after a job. With no workers, a loop of short waits would otherwise never get any done.
            if has_passed(goal.deadline) {
                break;
            }
        }
        self.rouse(&mut state);
    }

    /// Calls `task` once for each index below `count`, on this thread and on any workers that are free.
    pub fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        // SAFETY: only the lifetime changes. This function returns or panics only once it is the loop's sole owner.
        let task = unsafe { std::mem::transmute::<&(dyn Fn(usize) + Sync), &'static (dyn Fn(usize) + Sync)>(task) };
        let shared = Arc::new(Loop { task, count, next: AtomicUsize::new(0), panics: AtomicUsize::new(0) });
        let mut state = self.lock();
        if state.settlers == 0 {
            state.loops.push(shared.clone());
            self.rouse(&mut state);
        }
        drop(state);
        shared.run();
        let mut state = self.lock();
        state.loops.retain(|listed| !Arc::ptr_eq(listed, &shared));
        // Workers take and drop their references under the lock.
        while Arc::strong_count(&shared) > 1 {
            state = self.pause(state, None);
        }
        drop(state);
        assert_eq!(shared.panics.load(Ordering::Relaxed), 0, "a parallel task panicked");
    }

    /// A worker's life. Its number is that of its workspace.
    pub fn serve(&self, mut workspace: Workspace) {
        let number = workspace.thread;
        let mut state = self.lock();
        loop {
            if let Some(shared) = state.loops.iter().find(|listed| listed.unclaimed() > 0).cloned() {
                state.searching -= 1;
                state = self.help_with(state, shared);
                state.searching += 1;
            } else if let Some((job, progress)) = state.take_job_for_worker() {
                state.searching -= 1;
                state = self.run(state, &progress, job, Some(&mut workspace), None);
                state.searching += 1;
            } else if state.is_closed {
                return;
            } else {
                state = self.idle(state, number);
            }
        }
    }

    /// Returns, with the lock, when no job is running and the workers have none left.
    pub fn settle(&self) -> Guard<'_> {
        let mut state = self.lock();
        state.settlers += 1;
        state.backlogs.iter_mut().for_each(Backlog::open_to_workers);
        self.rouse(&mut state);
        while state.running > 0 || (state.workers > 0 && !state.backlogs.is_empty()) {
            state = self.pause(state, None);
        }
        state.settlers -= 1;
        self.announce(&state);
        state
    }

    /// How many workers are searching or running.
    #[allow(dead_code, reason = "only the model checks need it")]
    pub fn workers_awake(&self) -> usize {
        let state = self.lock();
        state.workers - state.asleep.len()
    }

    /// Makes the workers end once they have nothing to do.
    #[allow(dead_code, reason = "only the model checks need it")]
    pub fn close(&self) {
        let mut state = self.lock();
        state.is_closed = true;
        self.announce(&state);
        while self.wake_a_worker(&mut state) {}
    }

    fn help_with<'a>(&'a self, mut state: Guard<'a>, shared: Arc<Loop>) -> Guard<'a> {
        state.running += 1;
        self.rouse(&mut state);
        drop(state);
        shared.run();
        let mut state = self.lock();
        drop(shared);
        state.running -= 1;
        self.announce(&state);
        state
    }

    fn run<'a>(
        &'a self,
        mut state: Guard<'a>,
        progress: &Arc<Progress>,
        job: Job,
        workspace: Option<&mut Workspace>,
        deadline: Option<Instant>,
    ) -> Guard<'a> {
        state.running += 1;
        self.rouse(&mut state);
        if matches!(job, Job::Draw(_)) {
            // Waiting callers can join the pass.
            self.announce(&state);
        }
        drop(state);
        let mut state = match job {
            Job::Bin(mut work, number) => {
                self.bin(&mut work, progress, workspace);
                let mut state = self.lock();
                state.backlog(progress).return_binned(work, number);
                state
            }
            Job::Draw(pass) => {
                self.draw(&pass, progress, workspace, deadline);
                self.leave(pass, progress)
            }
            Job::Call(call) => {
                self.contain(progress, call);
                let mut state = self.lock();
                state.finish_front(progress, 1);
                state
            }
        };
        state.running -= 1;
        self.announce(&state);
        state
    }

    /// On failure the scene is empty.
    pub fn bin(&self, work: &mut Work, progress: &Progress, workspace: Option<&mut Workspace>) {
        match self.contain(progress, || workspace.is_some_and(|workspace| work.bin(workspace).is_ok())) {
            Some(true) => return,
            Some(false) => progress.note(Failure::OutOfMemory),
            None => {}
        }
        work.drop_scene();
    }

    fn draw(&self, pass: &Pass, progress: &Progress, workspace: Option<&mut Workspace>, deadline: Option<Instant>) {
        let Some(workspace) = workspace else {
            progress.note(Failure::OutOfMemory);
            return pass.abandon();
        };
        // After a panic, drawing goes on with the next tile.
        while self.contain(progress, || while pass.draw_a_tile(workspace) && !has_passed(deadline) {}).is_none() {}
    }

    fn leave(&self, pass: Arc<Pass>, progress: &Arc<Progress>) -> Guard<'_> {
        let mut state = self.lock();
        let Some(Pass { mut works, .. }) = state.backlog(progress).leave_pass(pass) else { return state };
        // Releasing may free whole images, which is too slow to do under the lock.
        drop(state);
        let count = works.len();
        works.retain_mut(|work| self.contain(progress, || work.conclude()).is_some());
        let mut state = self.lock();
        for work in works {
            state.freed_bytes = state.freed_bytes.saturating_add(state.spares.keep(work));
        }
        state.finish_front(progress, count);
        state
    }

    /// A fault in one job must not leave other threads waiting for it.
    pub fn contain<R>(&self, progress: &Progress, job: impl FnOnce() -> R) -> Option<R> {
        let result = catch_unwind(AssertUnwindSafe(job)).ok();
        if result.is_none() {
            self.panics.fetch_add(1, Ordering::Relaxed);
            progress.note(Failure::Panic);
        }
        result
    }

    fn announce(&self, state: &State) {
        self.announcements.fetch_add(1, Ordering::Relaxed);
        if state.sleeping_callers > 0 {
            self.bells[0].notify_all();
        }
    }

    /// Wakes a worker for each job that no searching one will find.
    fn rouse(&self, state: &mut State) {
        let in_backlogs: usize = state.backlogs.iter().map(Backlog::jobs_for_workers).sum();
        // A loop's caller takes one index itself.
        let in_loops: usize = state.loops.iter().map(|listed| listed.unclaimed().min(listed.count - 1)).sum();
        let jobs = in_backlogs + in_loops;
        if jobs > 0 {
            // For the worker that may be spinning.
            self.announcements.fetch_add(1, Ordering::Relaxed);
        }
        while state.searching < jobs && self.wake_a_worker(state) {}
    }

    fn wake_a_worker(&self, state: &mut State) -> bool {
        let Some(number) = state.asleep.pop() else { return false };
        state.searching += 1;
        self.bells[number].notify_one();
        true
    }

    /// Spins without the lock, if that has lately been of use. Tells whether there has been news since the call.
    fn spin<'a>(&'a self, mut state: Guard<'a>) -> (Guard<'a>, bool) {
        let misses = state.waits_since_useful_spin;
        state.waits_since_useful_spin = if misses + 1 == 2 * SPIN_PATIENCE { SPIN_PATIENCE } else { misses + 1 };
        if misses > SPIN_PATIENCE {
            return (state, false);
        }
        let seen = self.announcements.load(Ordering::Relaxed);
        let has_news = || self.announcements.load(Ordering::Relaxed) != seen;
        drop(state);
        let was_useful = spin_until(has_news);
        let mut state = self.lock();
        if was_useful {
            state.waits_since_useful_spin = 0;
        }
        (state, has_news())
    }

    /// A caller's wait for the next announcement. It may end sooner.
    fn pause<'a>(&'a self, state: Guard<'a>, deadline: Option<Instant>) -> Guard<'a> {
        let (mut state, has_news) = self.spin(state);
        if has_news {
            return state;
        }
        state.sleeping_callers += 1;
        let mut state = match deadline {
            None => self.bells[0].wait(state).unwrap_or_else(PoisonError::into_inner),
            Some(deadline) => {
                let timeout = deadline.saturating_duration_since(Instant::now());
                self.bells[0].wait_timeout(state, timeout).unwrap_or_else(PoisonError::into_inner).0
            }
        };
        state.sleeping_callers -= 1;
        state
    }

    /// A worker's wait for a job. One spinning worker is enough, since whoever takes a job rouses the others.
    fn idle<'a>(&'a self, mut state: Guard<'a>, number: usize) -> Guard<'a> {
        if !state.is_worker_spinning {
            state.is_worker_spinning = true;
            let has_news;
            (state, has_news) = self.spin(state);
            state.is_worker_spinning = false;
            if has_news {
                return state;
            }
        }
        state.searching -= 1;
        state.asleep.push(number);
        while state.asleep.contains(&number) {
            state = self.bells[number].wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        state
    }
}

impl State {
    /// For the child of a fork, which has only the thread that forked.
    pub fn forget_other_threads(&mut self) {
        self.workers = 0;
        self.searching = 0;
        self.asleep.clear();
        self.sleeping_callers = 0;
        self.is_worker_spinning = false;
        self.settlers = 0;
        self.loops.clear();
    }

    fn find(&mut self, progress: &Arc<Progress>) -> Option<&mut Backlog> {
        self.backlogs.iter_mut().find(|backlog| Arc::ptr_eq(&backlog.progress, progress))
    }

    fn backlog(&mut self, progress: &Arc<Progress>) -> &mut Backlog {
        self.find(progress).expect("a backlog is listed while it has unfinished items")
    }

    fn take_job_for_worker(&mut self) -> Option<(Job, Arc<Progress>)> {
        let threads = self.workers + 1;
        let mut ready = self.backlogs.iter_mut().filter(|backlog| backlog.jobs_for_workers() > 0);
        let found = ready.find_map(|backlog| Some((backlog.take_job(threads)?, backlog.progress.clone())))?;
        // Taking turns keeps one busy context from starving the others.
        self.backlogs.rotate_left(1);
        Some(found)
    }

    fn finish_front(&mut self, progress: &Arc<Progress>, items: usize) {
        if self.backlog(progress).finish_front(items) {
            self.backlogs.retain(|backlog| !Arc::ptr_eq(&backlog.progress, progress));
        }
    }
}
