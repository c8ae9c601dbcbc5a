//! Tables that all threads share, and that stay usable in the child of a fork.
//!
//! One lock guards them all, so that a fork has only one to take. Nothing else is locked or waited for under it.

use std::cell::{Cell, UnsafeCell};
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU32, Ordering, compiler_fence};
use std::sync::{Arc, Mutex, MutexGuard, Once, OnceLock, PoisonError};

use super::arguments::Handle;

/// Guards every `Global`. It is held across a fork, so the child never finds it taken by a thread that it lacks.
/// Unlike parking_lot's, the standard mutex keeps no list of waiting threads that the child would inherit.
static LOCK: Mutex<()> = Mutex::new(());

thread_local! {
    /// How many times this thread holds or wants the lock. Only a signal handler that forks makes it more than once.
    static DEMANDS: Cell<u32> = const { Cell::new(0) };
}

/// Counts in `DEMANDS`. The fences keep the count right at every instruction at which a signal may arrive.
struct Demand;

impl Demand {
    fn new() -> Demand {
        DEMANDS.set(DEMANDS.get() + 1);
        compiler_fence(Ordering::SeqCst);
        Demand
    }
}

impl Drop for Demand {
    fn drop(&mut self) {
        compiler_fence(Ordering::SeqCst);
        DEMANDS.set(DEMANDS.get() - 1);
    }
}

fn lock(_: &Demand) -> MutexGuard<'static, ()> {
    watch_forks();
    LOCK.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub struct Global<T>(UnsafeCell<T>);

// SAFETY: the value is reached only under `LOCK`.
unsafe impl<T: Send> Sync for Global<T> {}

impl<T> Global<T> {
    pub const fn new(value: T) -> Global<T> {
        Global(UnsafeCell::new(value))
    }

    /// `work` must be brief and use no `Global`, so it returns what it removes instead of dropping it.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let _holds_up_work = patina_render::HoldsUpWork::begin();
        let demand = Demand::new();
        let _held = lock(&demand);
        // SAFETY: the lock is held, and it is not re-entrant.
        work(unsafe { &mut *self.0.get() })
    }

    /// # Safety
    /// Only for the fork handlers, which hold the lock.
    pub unsafe fn during_fork(&self, work: impl FnOnce(&mut T)) {
        // SAFETY: the caller holds the lock.
        work(unsafe { &mut *self.0.get() });
    }
}

/// Objects that the program knows by their addresses. libglvnd needs handles to be addresses of ours.
pub struct Handles<T>(Global<BTreeMap<Handle, Arc<T>>>);

impl<T> Handles<T> {
    pub const fn new() -> Handles<T> {
        Handles(Global::new(BTreeMap::new()))
    }

    pub fn insert(&self, object: T) -> Arc<T> {
        let object = Arc::new(object);
        self.0.with(|objects| objects.insert(handle_of(&object), object.clone()));
        object
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.with(|objects| objects.get(&handle).cloned())
    }

    pub fn find(&self, test: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        self.0.with(|objects| objects.values().find(|object| test(object)).cloned())
    }

    pub fn find_or_insert(&self, test: impl Fn(&T) -> bool, new: T) -> Arc<T> {
        let new = Arc::new(new);
        self.0.with(|objects| match objects.values().find(|object| test(object)) {
            Some(known) => known.clone(),
            None => objects.entry(handle_of(&new)).or_insert(new.clone()).clone(),
        })
    }

    pub fn all(&self, test: impl Fn(&T) -> bool) -> Vec<Arc<T>> {
        self.0.with(|objects| objects.values().filter(|object| test(object)).cloned().collect())
    }

    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.with(|objects| objects.remove(&handle))
    }

    pub fn remove_all(&self, test: impl Fn(&T) -> bool) {
        drop(self.0.with(|objects| objects.extract_if(.., |_, object| test(object)).collect::<Vec<_>>()));
    }
}

pub fn handle_of<T>(object: &Arc<T>) -> Handle {
    Arc::as_ptr(object).addr()
}

/// Tells a process from its forked children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Process(u32);

static FORKS: AtomicU32 = AtomicU32::new(0);

impl Process {
    pub fn this() -> Process {
        Process(FORKS.load(Ordering::Relaxed))
    }

    pub fn is_this(self) -> bool {
        self == Process::this()
    }
}

/// What else a fork has to do. Both are called with the lock held, so they may use `during_fork`.
pub struct ForkHooks {
    pub before: unsafe fn(),
    pub after: unsafe fn(in_child: bool),
}

/// Set it under the lock, so that a fork calls both hooks or neither.
pub static FORK_HOOKS: OnceLock<ForkHooks> = OnceLock::new();

/// A context is entered in a table before it can draw, so these handlers are registered before the renderer's. That
/// makes `before` run after the renderer has come to rest.
///
/// A fork from a signal handler may have interrupted this thread under the lock. The tables are then left alone, and
/// the child is good only for what POSIX promises it: `exec`, `_exit` and their kin.
fn watch_forks() {
    struct Held(Option<MutexGuard<'static, ()>>);
    // SAFETY: the guard is stored and dropped by the forking thread alone.
    unsafe impl Send for Held {}
    static HELD: Global<Held> = Global::new(Held(None));

    extern "C" fn before() {
        let demand = ManuallyDrop::new(Demand::new());
        if DEMANDS.get() > 1 {
            return;
        }
        let held = lock(&demand);
        // SAFETY: the lock is held from here until `after`.
        unsafe {
            FORK_HOOKS.get().inspect(|hooks| (hooks.before)());
            HELD.during_fork(|slot| slot.0 = Some(held));
        }
    }

    extern "C" fn after<const IN_CHILD: bool>() {
        FORKS.fetch_add(IN_CHILD.into(), Ordering::Relaxed);
        // This is the one that `before` made.
        let _demand = Demand;
        if DEMANDS.get() > 1 {
            return;
        }
        let mut held = None;
        // SAFETY: `before` took the lock, and `held` releases it.
        unsafe {
            FORK_HOOKS.get().inspect(|hooks| (hooks.after)(IN_CHILD));
            HELD.during_fork(|slot| held = slot.0.take());
        }
    }

    static ONCE: Once = Once::new();
    // SAFETY: the handlers stay loaded, as the library is never unmapped.
    ONCE.call_once(|| _ = unsafe { libc::pthread_atfork(Some(before), Some(after::<false>), Some(after::<true>)) });
}
