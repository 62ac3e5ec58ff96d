//! Every budget of the optimiser: how much it may copy, remember or try before it settles for
//! slower code. Budgets keep build times linear, and no value of one may change a result.
//!
//! Only large programs reach them, so the fuzzer shrinks them through a hidden setting.
//! `VERTIGO_BUDGETS=D` divides them all by D. `VERTIGO_BUDGETS=D,SEED` leaves some whole and divides
//! the others each by its own number up to D. That finds more, since most faults need one pass to do
//! all its work and another to stop part way.

use std::env;
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub struct Budget {
    full: usize,
    /// The least value with which its pass can work.
    least: usize,
    /// Tells it from the others when each gets its own divisor.
    name: &'static str,
}

/// Each row is `NAME = full, least;`. Sizes count instructions of the IR.
macro_rules! budgets {
    ($($(#[$doc:meta])* $name:ident = $full:literal, $least:literal;)*) => {$(
        $(#[$doc])*
        pub const $name: Budget = Budget { full: $full, least: $least, name: stringify!($name) };
    )*};
}

budgets! {
    /// The largest base case that is moved into the callers of a recursive function.
    PEELED_HEAD = 48, 0;
    /// How many of a function's first blocks are tried as the end of its base cases.
    PEELING_CUTS = 8, 0;
    /// How much those copies may add to the whole program.
    PEELING_GROWTH = 2000, 0;

    /// The largest callee worth copying into code that runs once.
    SMALL_CALLEE = 40, 0;
    /// The largest callee worth copying into code that repeats.
    HOT_CALLEE = 500, 0;
    /// How large inlining may make a function.
    INLINING_CALLER = 1800, 0;
    /// How large a recursive function may grow by copies of itself.
    UNROLLED_FUNCTION = 400, 0;
    /// How much inlining may add to the whole program.
    INLINING_GROWTH = 5000, 0;
    /// How many source instructions a front end may copy to turn calls into jumps.
    CALL_CONTEXTS = 200, 0;

    /// How much the copies of code for each stack may add, besides a quarter of the program.
    STACK_COPIES = 8000, 0;
    /// How many items of one stack are held in variables.
    HELD_ITEMS = 32, 1;
    /// How many of those cross a call.
    PASSED_ITEMS = 6, 0;
    /// How often that plan is redone for newly found uses of memory, before all are assumed.
    HOLDING_ROUNDS = 4, 0;

    /// How many ways out of a loop, times the stacks that it pops, get code to give memory back.
    LOOP_TRIMS = 32, 0;

    /// A larger function is split into parts.
    WHOLE_FUNCTION = 2500, 1;
    /// The size at which a part is full.
    PART = 1000, 1;
    /// A part that leads to more parts than this goes there through a switch that all such share.
    PART_SUCCESSORS = 4, 1;
    /// A longer block is cut up, so that its pieces can go to different parts.
    BLOCK = 250, 1;

    /// The most blocks times globals that liveness takes on.
    ANALYSIS_EFFORT = 2_000_000, 0;
    /// How many globals one function may hold as values.
    FUNCTION_GLOBALS = 96, 0;
    /// How many may go into a function, and how many come out.
    PASSED_GLOBALS = 24, 0;

    /// How often a fact that feeds itself may grow before its bounds are widened.
    EXACT_GROWTHS = 2, 0;
    /// How often a function or a program is swept before facts that still grow are given up.
    SWEEPS = 30, 0;
    /// How often a function is swept before all that its loops carry is given up.
    LAST_SWEEP = 40, 0;

    /// How large all loops may be together that get fast code besides their first.
    SPARE_CODE = 2500, 0;
    /// How much fast code may be made for other outlooks than the usual one.
    OTHER_OUTLOOKS = 20_000, 0;
    /// The largest block that is copied into a predecessor that knows its branch.
    THREADED_BLOCK = 16, 0;
    /// How much such copies may add to a function, besides half its size.
    THREADED_CODE = 300, 0;
    /// How often that is tried.
    THREADING_ROUNDS = 4, 0;
    /// The largest loop of which there is a copy without guards.
    VERSIONED_LOOP = 600, 0;
    /// The largest loop of whose body there is a copy for its rare arms.
    DUPLICATED_LOOP = 400, 0;
    /// The longest chain of tests that stays one, being as quick as a jump through a table.
    BRANCH_CHAIN = 15, 1;
}

static SCALE: LazyLock<Scale> = LazyLock::new(|| {
    env::var("VERTIGO_BUDGETS").ok().and_then(|it| Scale::parse(&it)).unwrap_or(Scale::FULL)
});

impl Budget {
    pub fn get(self) -> usize {
        SCALE.apply(self)
    }
}

#[derive(Clone, Copy)]
struct Scale {
    divisor: usize,
    seed: Option<u64>,
}

impl Scale {
    const FULL: Self = Self { divisor: 1, seed: None };

    fn parse(setting: &str) -> Option<Self> {
        let (divisor, seed) = match setting.split_once(',') {
            Some((divisor, seed)) => (divisor, Some(seed.parse().ok()?)),
            None => (setting, None),
        };
        Some(Self { divisor: divisor.parse().ok().filter(|&it| it > 0)?, seed })
    }

    fn apply(self, budget: Budget) -> usize {
        let divisor = match self.seed {
            None => self.divisor,
            Some(seed) => {
                let own_seed = budget
                    .name
                    .bytes()
                    .fold(seed, |it, byte| it.wrapping_mul(31).wrapping_add(byte.into()));
                let mut rng = fastrand::Rng::with_seed(own_seed);
                // Each order of magnitude is as likely as the next, down to where nothing is left.
                let greatest = if rng.u8(..3) > 0 { 1 } else { self.divisor.min(budget.full + 1) };
                (greatest as f64).powf(rng.f64()).round() as usize
            }
        };
        (budget.full / divisor).max(budget.least)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn a_divisor_shrinks_every_budget_down_to_its_least() {
        let scale = Scale::parse("100").unwrap();
        assert_eq!([SPARE_CODE, HELD_ITEMS, SWEEPS].map(|it| scale.apply(it)), [25, 1, 0]);
        assert!(["", "0", "x", "5,"].into_iter().all(|it| Scale::parse(it).is_none()));
    }

    #[test]
    fn a_seed_gives_each_budget_its_own_divisor() {
        let scales = (0..50).map(|seed| Scale { divisor: 100, seed: Some(seed) });
        let pairs: BTreeSet<_> =
            scales.map(|it| (it.apply(INLINING_GROWTH), it.apply(STACK_COPIES))).collect();
        assert!(pairs.iter().all(|(growth, _)| (50..=5000).contains(growth)));
        assert!(pairs.iter().any(|(growth, steps)| growth > &(4 * steps)));
        assert!(pairs.iter().any(|(growth, steps)| steps > &(4 * growth)));
    }
}
