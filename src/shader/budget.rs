//! The means of holding compilation to its limits, so that no source can exhaust the heap or the stack of the host.

use corosensei::stack::DefaultStack;

/// Room for the deepest nesting that the limits allow. Pages that are not reached cost nothing.
const STACK_BYTES: usize = 16 << 20;
/// More than the heap that one unit of any budget costs.
const BYTES_PER_UNIT: usize = 160;
/// The units that are probed for before any work starts.
const FIRST_PROBE: usize = 1 << 13;

/// Why compilation gave up on a shader that may well be correct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    Memory,
    /// What there was too much of, and the limit.
    Limit(&'static str, usize),
}

impl std::fmt::Display for Exhausted {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Exhausted::Memory => write!(f, "out of memory"),
            Exhausted::Limit(what, limit) => write!(f, "more than {limit} {what}"),
        }
    }
}

/// Counts work against a limit. The compiler's collections cannot fail one by one, so whenever the count doubles this
/// also checks that the memory for the next stretch is there.
pub struct Budget {
    what: &'static str,
    limit: usize,
    spent: usize,
    next_probe: usize,
}

impl Budget {
    pub fn new(what: &'static str, limit: usize) -> Budget {
        Budget { what, limit, spent: 0, next_probe: FIRST_PROBE }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub fn spend(&mut self, units: usize) -> Result<(), Exhausted> {
        self.spent = self.spent.saturating_add(units);
        if self.spent > self.limit {
            return Err(Exhausted::Limit(self.what, self.limit));
        }
        if self.spent > self.next_probe {
            self.next_probe = self.spent * 2;
            probe_memory(self.next_probe)?;
        }
        Ok(())
    }
}

fn probe_memory(units: usize) -> Result<(), Exhausted> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(units.saturating_mul(BYTES_PER_UNIT)).map_err(|_| Exhausted::Memory)?;
    // Without this the optimiser would remove the allocation, and take it to have succeeded.
    std::hint::black_box(&probe);
    Ok(())
}

/// Runs part of the compiler on a stack that holds the deepest nesting allowed, however small the caller's is.
pub fn on_own_stack<T, E: From<Exhausted>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let stack = DefaultStack::new(STACK_BYTES).map_err(|_| Exhausted::Memory)?;
    probe_memory(FIRST_PROBE)?;
    corosensei::on_stack(stack, work)
}
