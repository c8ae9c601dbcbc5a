//! Checks the scheduler under many interleavings of its threads, with `shuttle`.
//!
//! The scheduler's own files are compiled here, over stand-ins for `sync` and `work`. A lost wake-up shows as a
//! deadlock, and `work` checks the order of what is drawn.

#![allow(dead_code, reason = "the checks use only part of each file")]

#[path = "../../schedule/backlog.rs"]
mod backlog;
#[path = "../../schedule/claims.rs"]
mod claims;
#[path = "../../schedule/pool.rs"]
mod pool;
#[path = "../../schedule/progress.rs"]
mod progress;
#[path = "../../schedule/spares.rs"]
mod spares;
mod work;

mod sync {
    pub use shuttle::sync::atomic::{AtomicU8, AtomicU32, AtomicU64, AtomicUsize};
    pub use shuttle::sync::{Condvar, Mutex, MutexGuard};

    pub fn spin_until(has_happened: impl Fn() -> bool) -> bool {
        has_happened()
    }
}

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use backlog::{Item, PIXELS_PER_THREAD};
use claims::Claims;
use pool::{Goal, Pool};
use progress::{Failure, Mark, Progress};
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, Runner, thread};
use work::{Canvas, TILES, Work, Workspace};

const SCHEDULES: usize = 1000;
/// A cost that is worth every thread.
const HEAVY: usize = 100 * PIXELS_PER_THREAD;

/// Runs a scenario on a new pool, under schedules that are random and under ones that starve some threads.
fn check(workers: usize, scenario: fn(&Arc<Pool>)) {
    let run = move || {
        let pool = Arc::new(Pool::new());
        let mut threads = Vec::new();
        pool.hire(workers + 1, |number| {
            let pool = pool.clone();
            threads.push(thread::spawn(move || pool.serve(Workspace { thread: number })));
            true
        });
        scenario(&pool);
        pool.close();
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    };
    let mut config = Config::new();
    config.silence_warnings = true;
    config.stack_size = 1 << 18;
    Runner::new(RandomScheduler::new_from_seed(1, SCHEDULES), config.clone()).run(run);
    if workers > 0 {
        Runner::new(PctScheduler::new_from_seed(1, 3, SCHEDULES), config).run(run);
    }
}

/// A renderer, as far as the pool knows one.
struct Client {
    pool: Arc<Pool>,
    progress: Arc<Progress>,
    canvas: Arc<Canvas>,
    submitted: u64,
}

impl Client {
    fn new(pool: &Arc<Pool>) -> Client {
        Client { pool: pool.clone(), progress: Arc::default(), canvas: Arc::default(), submitted: 0 }
    }

    fn work(&self, target: u8, cost: usize) -> Work {
        Work::new(self.canvas.clone(), self.submitted, target, cost)
    }

    fn submit(&mut self, item: Item) -> Mark {
        self.submitted += 1;
        self.pool.submit(&self.progress, item);
        Mark { progress: self.progress.clone(), count: self.submitted }
    }

    fn draw(&mut self, target: u8, cost: usize) -> Mark {
        self.submit(Item::Recorded(Box::new(self.work(target, cost))))
    }

    fn call(&mut self) -> Mark {
        let canvas = self.canvas.clone();
        let number = self.submitted;
        self.submit(Item::Call(Box::new(move || canvas.call(number))))
    }

    fn help(&self, mark: &Mark) {
        help(&self.pool, mark);
        self.canvas.check_done(mark.count);
    }

    fn draw_frames(&mut self) {
        self.draw(0, HEAVY);
        let early = self.draw(0, 1);
        self.draw(1, HEAVY);
        self.call();
        self.help(&early);
        let end = self.draw(1, 1);
        self.help(&end);
        assert_eq!(self.progress.take_failure(), None);
    }
}

fn help(pool: &Pool, mark: &Mark) {
    pool.work_until(Goal { mark, is_enough: &|| false, deadline: None }, Some(&mut Workspace { thread: 0 }));
}

/// Blocks without going near the pool, which might make up for a lost wake-up.
fn watch(client: &mut Client) {
    let (sender, receiver) = shuttle::sync::mpsc::channel();
    client.submit(Item::Call(Box::new(move || sender.send(()).unwrap())));
    receiver.recv().unwrap();
}

#[test]
fn a_thread_takes_its_own_tiles_first_and_each_tile_goes_once() {
    check(0, |_| {
        let claims = Claims::new(7, 3);
        assert_eq!(claims.take(0), Some(0));
        assert_eq!(std::iter::from_fn(|| claims.take(1)).collect::<Vec<_>>(), [2, 3, 6, 5, 4, 1]);
        assert!(!claims.has_free());
    });
}

#[test]
fn every_tile_gets_every_scene_once_and_in_order() {
    check(0, |pool| Client::new(pool).draw_frames());
    check(2, |pool| Client::new(pool).draw_frames());
}

#[test]
fn renderers_on_two_threads_share_the_workers() {
    check(2, |pool| {
        let mut other = Client::new(pool);
        let other = thread::spawn(move || other.draw_frames());
        Client::new(pool).draw_frames();
        other.join().unwrap();
    });
}

#[test]
fn workers_finish_what_a_caller_leaves() {
    check(2, |pool| {
        let mut client = Client::new(pool);
        let early = client.draw(0, HEAVY);
        client.draw(1, HEAVY);
        client.help(&early);
        watch(&mut client);
        client.canvas.check_done(2);
    });
}

#[test]
fn a_scene_that_a_caller_bins_and_leaves_is_drawn() {
    check(1, |pool| {
        let mut client = Client::new(pool);
        let end = client.draw(0, HEAVY);
        let polls = AtomicUsize::new(0);
        let is_enough = || polls.fetch_add(1, Ordering::Relaxed) > 0;
        pool.work_until(Goal { mark: &end, is_enough: &is_enough, deadline: None }, Some(&mut Workspace { thread: 0 }));
        watch(&mut client);
        client.canvas.check_done(1);
    });
}

#[test]
fn any_thread_can_wait_for_submitted_work() {
    let scenario = |pool: &Arc<Pool>| {
        let mut client = Client::new(pool);
        client.draw(0, 1);
        let end = client.draw(1, HEAVY);
        let other_pool = pool.clone();
        let canvas = client.canvas.clone();
        let other = thread::spawn(move || {
            other_pool.ends_of_others(&Arc::default()).iter().for_each(|mark| help(&other_pool, mark));
            canvas.check_done(2);
        });
        client.help(&end);
        other.join().unwrap();
    };
    check(0, scenario);
    check(1, scenario);
}

#[test]
fn a_caller_without_memory_leaves_its_work_to_the_workers() {
    check(1, |pool| {
        let mut client = Client::new(pool);
        let end = client.draw(0, 1);
        pool.work_until(Goal { mark: &end, is_enough: &|| false, deadline: None }, None);
        client.canvas.check_done(1);
    });
}

fn let_workers_fall_asleep(pool: &Pool) {
    while pool.workers_awake() > 0 {
        thread::yield_now();
    }
}

#[test]
fn small_frames_wake_nobody() {
    check(3, |pool| {
        let_workers_fall_asleep(pool);
        let mut client = Client::new(pool);
        client.draw(0, 100);
        let end = client.draw(1, 100);
        assert_eq!(pool.workers_awake(), 0);
        client.help(&end);
        assert_eq!(pool.workers_awake(), 0);
        assert_eq!(client.canvas.threads(), 1);
    });
}

#[test]
fn one_job_wakes_one_worker() {
    check(3, |pool| {
        let_workers_fall_asleep(pool);
        let mut client = Client::new(pool);
        let end = client.draw(0, 100);
        assert!(pool.flush(&client.progress));
        while !end.is_reached() {
            assert!(pool.workers_awake() <= 1);
            thread::yield_now();
        }
    });
}

#[test]
fn a_fork_finds_nothing_running() {
    check(2, |pool| {
        let mut client = Client::new(pool);
        client.draw(0, 1);
        let canvas = client.canvas.clone();
        let other = thread::spawn(move || client.draw_frames());
        let state = pool.settle();
        canvas.check_done(1);
        canvas.check_at_rest();
        drop(state);
        other.join().unwrap();
    });
}

#[test]
fn a_parallel_loop_runs_each_index_once_beside_drawing() {
    check(2, |pool| {
        let mut client = Client::new(pool);
        let end = client.draw(0, HEAVY);
        let counts: [AtomicUsize; 4] = Default::default();
        pool.for_each(counts.len(), &|index| {
            work::preempt();
            counts[index].fetch_add(1, Ordering::Relaxed);
        });
        assert!(counts.iter().all(|count| count.load(Ordering::Relaxed) == 1));
        client.help(&end);
    });
}

#[test]
fn a_failure_is_reported_and_loses_only_its_own_drawing() {
    check(2, |pool| {
        let mut client = Client::new(pool);
        client.submit(Item::Recorded(Box::new(client.work(0, HEAVY).failing_to_bin())));
        let end = client.draw(0, HEAVY);
        help(pool, &end);
        assert_eq!(client.progress.take_failure(), Some(Failure::OutOfMemory));
        assert_eq!(client.canvas.tiles_drawn(), TILES);

        client.submit(Item::Recorded(Box::new(client.work(0, HEAVY).panicking_in_a_tile())));
        let end = client.draw(1, HEAVY);
        help(pool, &end);
        assert_eq!(client.progress.take_failure(), Some(Failure::Panic));
        assert_eq!(pool.panics(), 1);
        assert_eq!(client.canvas.tiles_drawn(), 3 * TILES - 1);
    });
}

#[test]
fn the_spares_are_bounded_in_bytes() {
    let mut spares = spares::Spares::EMPTY;
    let work = || Box::new(Work::new(Arc::default(), 0, 0, 0));
    let freed: usize = (0..100).map(|_| spares.keep(work())).sum();
    let kept = std::iter::from_fn(|| spares.take()).count() * work().bytes();
    assert_eq!(kept, spares::MAX_BYTES);
    assert_eq!(kept + freed, 100 * work().bytes());
}
