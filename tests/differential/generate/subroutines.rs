//! Subroutines and calls. One calls only those defined before it, and itself to a counted depth,
//! directly or through a relay.

use super::loops::MOST_ARGUMENT_PASSES;
use super::profile::HugeBody;
use super::program::HUGE_LINES;
use super::{Exit, Generator, Scope};

/// About how many instructions one place may spend on calls, over all the times it is reached.
const CALL_BUDGET_IN_MAIN: usize = 60_000;
const CALL_BUDGET_IN_SUBROUTINE: usize = 2000;

#[derive(Clone)]
pub struct Subroutine {
    name: String,
    /// `None` if it may select another stack, or leave any number of items.
    effect: Option<Effect>,
    recursion: Option<Recursion>,
    /// About how many instructions a call takes.
    cost: usize,
}

/// How many items of the current stack a subroutine replaces, and with how many.
#[derive(Clone, Copy)]
struct Effect {
    takes: usize,
    gives: usize,
}

#[derive(Clone)]
struct Recursion {
    /// The register that counts the levels left. Without one, the count is passed on the stack.
    register: Option<String>,
    deepest: usize,
    /// How many times each level calls the next.
    calls: usize,
    /// Another subroutine that makes those calls, so that the recursion is mutual.
    relay: Option<String>,
}

impl Generator {
    pub(super) fn define_subroutines(&mut self) {
        let in_library = self.pick(&[0, 0, 2]);
        for index in 0..self.profile.subroutines {
            let lines = self.size(&[1, 3, 8, 15, 40], 3);
            self.group(|this| this.define_subroutine(lines, index < in_library));
        }
        if self.profile.huge_body == HugeBody::Subroutine {
            let lines = self.rng.usize(HUGE_LINES);
            self.group(|this| this.define_subroutine(lines, false));
        }
    }

    fn define_subroutine(&mut self, lines: usize, in_library: bool) {
        let mut subroutine = self.choose_signature(lines);
        self.cost = 0;
        self.scope = Scope {
            in_subroutine: true,
            in_library,
            balanced: subroutine.effect.is_some(),
            spare: subroutine.effect.map_or(0, |effect| effect.takes),
            ..Scope::new(self.profile.item_kind)
        };
        emit!(self, "SUB {}", subroutine.name);
        let end = self.label();
        match &subroutine.recursion {
            None => {
                let spare = subroutine.effect.map(|effect| effect.gives);
                self.scope.exits.push(Exit { label: end.clone(), spare });
                self.fill(lines);
                self.settle_results(&subroutine);
            }
            Some(recursion) => self.recursive_body(&subroutine, recursion, lines, &end),
        }
        emit!(self, "POINT {end}");
        emit!(self, "ENDSUB");
        if let Some(Recursion { relay: Some(relay), .. }) = &subroutine.recursion {
            emit!(self, "SUB {relay}");
            emit!(self, "CALL {}", subroutine.name);
            emit!(self, "ENDSUB");
        }

        let levels = subroutine.recursion.as_ref().map_or(1, |recursion| match recursion.calls {
            1 => recursion.deepest,
            calls => calls.pow(recursion.deepest as u32),
        });
        subroutine.cost = self.cost * levels;
        self.subroutines.push(subroutine);
    }

    fn choose_signature(&mut self, lines: usize) -> Subroutine {
        let counts = [0, 1, 1, 1, 2, 2, 3, 6];
        let effect = Effect { takes: self.pick(&counts), gives: self.pick(&counts) };
        let mut effect = self.chance(self.profile.effect_percent).then_some(effect);
        let recursion = self.chance(self.profile.recursion_percent).then(|| {
            let on_stack = effect.is_some() && self.chance(30);
            let is_huge = HUGE_LINES.contains(&lines);
            let calls = if is_huge { 1 } else { self.rng.usize(1..=2) };
            let deepest = if calls == 1 && !is_huge { self.pick(&[5, 20]) } else { 5 };
            let relay = self.chance(25).then(|| self.name("relay"));
            Recursion { register: (!on_stack).then(|| self.counter()), deepest, calls, relay }
        });
        // Items under the count could not be shuffled without moving it.
        if let (Some(effect), Some(Recursion { register: None, .. })) = (&mut effect, &recursion) {
            effect.takes = 0;
        }
        Subroutine { name: self.name("word"), effect, recursion, cost: 0 }
    }

    fn recursive_body(
        &mut self,
        this: &Subroutine,
        recursion: &Recursion,
        lines: usize,
        end: &str,
    ) {
        let (deeper, entry) = (self.label(), self.scope.clone());
        self.jump_if(recursion.register.as_deref().unwrap_or("@"), "GT", "0", &deeper);
        self.fill(1);
        self.return_from_recursion(this, recursion);
        emit!(self, "JUMP {end}");

        emit!(self, "POINT {deeper}");
        self.scope = entry;
        let (part, ends_in_call) = (lines.div_ceil(recursion.calls + 1), self.chance(20));
        for _ in 0..recursion.calls {
            self.fill(part);
            // Items under those that the call takes must outlast it, and differ at each level.
            for _ in 0..self.pick(&[0, 1, 1, 2]) {
                let level = recursion.register.clone();
                self.push_made_from(&level.unwrap_or_else(|| self.item(self.scope.spare)));
            }
            for _ in 0..this.effect.map_or(0, |effect| effect.takes) {
                self.need_spare(self.scope.spare + 1);
            }
            match &recursion.register {
                Some(levels) => emit!(self, "MATH MINUS {levels} {levels} 1"),
                None => emit!(self, "MATH MINUS & {} 1", self.item(self.scope.spare)),
            }
            self.emit_call(recursion.relay.as_ref().unwrap_or(&this.name), this.effect);
            // If the count is not given back, the recursion only ends sooner.
            if let Some(levels) = recursion.register.as_ref().filter(|_| !ends_in_call) {
                emit!(self, "MATH ADD {levels} {levels} 1");
            }
        }
        if !ends_in_call {
            if self.chance(60) {
                self.group(Self::loop_over_items);
            }
            self.fill(part);
        }
        self.return_from_recursion(this, recursion);
    }

    fn return_from_recursion(&mut self, subroutine: &Subroutine, recursion: &Recursion) {
        self.settle_results(subroutine);
        if recursion.register.is_none() {
            emit!(self, "PPICK {}", self.scope.spare);
            emit!(self, "DROP");
        }
    }

    fn settle_results(&mut self, subroutine: &Subroutine) {
        if let Some(effect) = subroutine.effect {
            self.settle(effect.gives);
        }
    }

    pub(super) fn call(&mut self) {
        let budget = match self.scope.in_subroutine {
            true => CALL_BUDGET_IN_SUBROUTINE,
            false => CALL_BUDGET_IN_MAIN,
        };
        let mut callable = self.subroutines.clone();
        callable.retain(|it| it.cost * self.scope.repeats <= budget);
        callable.retain(|it| it.effect.is_some() || !self.scope.balanced);
        if !callable.is_empty() {
            let subroutine = self.pick(&callable);
            self.call_to(&subroutine);
        }
    }

    pub(super) fn call_to(&mut self, subroutine: &Subroutine) {
        self.need_spare(subroutine.effect.map_or(0, |effect| effect.takes));
        if let Some(Recursion { register, deepest, .. }) = &subroutine.recursion {
            let levels = register.as_deref().unwrap_or("&");
            if self.chance(50) {
                emit!(self, "MATH ADD {levels} LIN0 {}", deepest - MOST_ARGUMENT_PASSES);
            } else {
                emit!(self, "MATH ADD {levels} {} 0", self.rng.usize(1..=*deepest));
            }
        }
        self.emit_call(&subroutine.name, subroutine.effect);
        self.cost += subroutine.cost * self.scope.repeats;
    }

    fn emit_call(&mut self, name: &str, effect: Option<Effect>) {
        emit!(self, "CALL {name}");
        match effect {
            Some(Effect { takes, gives }) => self.scope.spare = self.scope.spare - takes + gives,
            None => self.forget_stack_unless_balanced(),
        }
    }
}
