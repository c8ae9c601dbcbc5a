//! Shares storage between items that are never needed at the same time.
//!
//! The user walks a program in order, touching each item where it is written or read. Items that are touched in the
//! same moment never share.

#[derive(Clone, Copy)]
struct Span {
    first: u32,
    last: u32,
}

struct OpenLoop {
    start: u32,
    /// Items from outside, which every iteration needs.
    carried: Vec<u32>,
}

pub struct Lifetimes {
    now: u32,
    spans: Vec<Option<Span>>,
    loops: Vec<OpenLoop>,
}

impl Lifetimes {
    pub fn new(items: usize) -> Lifetimes {
        Lifetimes { now: 0, spans: vec![None; items], loops: Vec::new() }
    }

    #[inline]
    pub fn next_moment(&mut self) {
        self.now += 1;
    }

    #[inline]
    pub fn touch(&mut self, item: u32) {
        let span = self.spans[item as usize].get_or_insert(Span { first: self.now, last: self.now });
        span.last = self.now;
        // An item from before a loop must outlive it, as the next iteration comes back to this use.
        let outermost_entered = self.loops.partition_point(|open| open.start <= span.first);
        if let Some(open) = self.loops.get_mut(outermost_entered) {
            open.carried.push(item);
        }
    }

    pub fn begin_loop(&mut self) {
        self.now += 1;
        self.loops.push(OpenLoop { start: self.now, carried: Vec::new() });
    }

    pub fn end_loop(&mut self) {
        for item in self.loops.pop().into_iter().flat_map(|open| open.carried) {
            self.spans[item as usize].iter_mut().for_each(|span| span.last = self.now);
        }
    }

    /// Gives the first of `width(item)` neighbouring units for each item, and the number of units in all. The items of
    /// the first moment are laid out in their order. An item takes over only from one of its own width, which is 1 or 4.
    pub fn assign(self, width: impl Fn(usize) -> u32) -> (Vec<u32>, usize) {
        // An event is a time and an item. Items begin at even times and end at odd ones.
        let mut events: Vec<u64> = Vec::new();
        for (item, span) in (0..).zip(&self.spans) {
            if let Some(Span { first, last }) = *span {
                events.extend([u64::from(2 * first) << 32 | item, u64::from(2 * last + 1) << 32 | item]);
            }
        }
        events.sort_unstable();
        let mut units = vec![0; self.spans.len()];
        let mut count = 0;
        // The latest to be freed is the likeliest to be in the cache.
        let mut free: [Vec<u32>; 2] = Default::default();
        for event in events {
            let time = event >> 32;
            let item = event as u32;
            let width = width(item as usize);
            let free = &mut free[usize::from(width > 1)];
            if time % 2 == 1 {
                free.push(units[item as usize]);
            } else {
                units[item as usize] = free.pop().unwrap_or_else(|| {
                    count += width;
                    count - width
                });
            }
        }
        (units, count as usize)
    }
}
