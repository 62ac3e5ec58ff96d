//! The machine stack that a compiled program runs on.
//!
//! Its calls are native calls and may nest a million deep, far beyond an ordinary stack. A new
//! one of that size costs only the pages that are touched.

use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

use crate::lock::Lock;
use crate::platform::{Entry, stack};
use crate::process::{self, Site};
use crate::{ErrorClass, MIN_CALL_DEPTH};

/// For the runtime's own frames, libc's and a signal handler's.
const SLACK_BYTES: usize = 512 * 1024;

/// The most that is asked of the ordinary stack, even where it has no limit.
const MAX_ORDINARY_BYTES: usize = 4 * 1024 * 1024;

static CALL_LIMIT: AtomicUsize = AtomicUsize::new(0);
static EXTENT: Lock<Range<usize>> = Lock::new(0..0);

#[derive(Clone, Copy)]
pub struct Need {
    pub call_depth: usize,
    pub frame_bytes: usize,
    pub base_bytes: usize,
}

impl Need {
    fn bytes(self) -> usize {
        let frames = self.call_depth.saturating_mul(self.frame_bytes);
        frames.saturating_add(self.base_bytes).saturating_add(SLACK_BYTES)
    }

    /// As many calls as fit in `budget` bytes, but never fewer than a program can count on.
    fn within(self, budget: usize) -> Self {
        let fixed = Self { call_depth: 0, ..self }.bytes();
        let fitting = budget.saturating_sub(fixed).checked_div(self.frame_bytes);
        let most = fitting.unwrap_or(usize::MAX).max(MIN_CALL_DEPTH);
        Self { call_depth: self.call_depth.min(most), ..self }
    }
}

/// How many nested calls there is room for.
pub fn call_limit() -> usize {
    CALL_LIMIT.load(Ordering::Relaxed)
}

/// The addresses at which the program's frames may start.
pub fn extent() -> Range<usize> {
    EXTENT.with(|extent| extent.clone())
}

fn settle(need: Need, top: usize) {
    CALL_LIMIT.store(need.call_depth, Ordering::Relaxed);
    EXTENT.with(|extent| *extent = top - need.bytes()..top - size_of::<usize>());
}

pub fn run(need: Need, entry: Entry) -> ! {
    if need.bytes() <= MAX_ORDINARY_BYTES.min(stack::ordinary_room()) {
        settle(need, (&raw const need).addr());
        entry();
    }
    // Under a cap on memory, half is left for the program's values.
    let mut need = need.within(stack::memory_cap() / 2);
    loop {
        stack::run_on_new(need.bytes(), &|top| settle(need, top), entry);
        if need.call_depth <= MIN_CALL_DEPTH {
            process::set_site(Site { file: 0, line: 1 });
            process::fail_with(ErrorClass::Memory, "there is too little memory to start");
        }
        need = need.within(need.bytes() / 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn a_budget_cuts_the_depth_but_not_below_the_minimum() {
        let need = Need { call_depth: 1 << 20, frame_bytes: 64, base_bytes: 100 };
        assert_eq!(need.within(usize::MAX).call_depth, 1 << 20);
        assert_eq!(need.within(SLACK_BYTES + 100 + 5000 * 64).call_depth, 5000);
        assert_eq!(need.within(0).call_depth, MIN_CALL_DEPTH);
        assert_eq!(Need { call_depth: 3, ..need }.within(0).call_depth, 3);
    }
}
