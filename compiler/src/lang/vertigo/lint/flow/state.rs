//! What is known about the whole machine at one statement.

use cranelift_entity::EntityRef;

use super::fact::{Fact, Kinds, Orders};
use super::stacks::{Selection, Stack};
use super::table::{Growth, Join, Table};
use crate::analysis::range::Range;
use crate::lang::vertigo::program::{ImmutableId, Program, RegisterId, RegisterOrigin};

/// Registers and immutables after so many are not followed, which bounds the size of a state.
const MOST_FOLLOWED: usize = 1024;

/// The cells of `State::switches`, each a set of bits.
const SELECTION: usize = 0;
const FLAGS: usize = 1;
const PRINTING: usize = 2;
/// Whether a comparison has run.
const COMPARED: usize = 3;

/// The bits of `PRINTING` and of `COMPARED`.
const OFF: u64 = 1;
const ON: u64 = 2;

/// The registers that a subroutine's loop gives back.
const COUNTERS: [RegisterId; 2] = [RegisterId::CLI, RegisterId::LTM];

#[derive(Clone)]
pub struct State<'p> {
    pub registers: Table<Fact<'p>>,
    immutables: Table<Fact<'p>>,
    pub stacks: Table<Stack<'p>>,
    switches: Table<u64>,
    /// What [`COUNTERS`] held when the current call began.
    counters_at_call: Table<Fact<'p>>,
}

impl<'p> State<'p> {
    pub fn initial(program: &Program) -> Self {
        let registers = program.registers.iter().map(|(id, register)| match register.origin {
            _ if id == RegisterId::CLI => Fact::integer(Range::exactly(0)),
            _ if id == RegisterId::LTM => Fact::of(Kinds::NO_LIMIT),
            _ if id == RegisterId::ODA => Fact::of(Kinds::NONE),
            RegisterOrigin::BuiltIn => Fact::of(Kinds::UNSET),
            RegisterOrigin::Argument(_) => Fact::ANY,
            RegisterOrigin::Declared | RegisterOrigin::Added => Fact::of(Kinds::ABSENT),
        });
        let immutables = program.immutables.keys().map(|_| Fact::of(Kinds::ABSENT));
        let stacks = program.stacks.values().map(|stack| Stack::initial(stack.built_in));
        Self {
            registers: Table::new(registers.take(MOST_FOLLOWED)),
            immutables: Table::new(immutables.take(MOST_FOLLOWED)),
            stacks: Table::new(stacks.take(Selection::MOST_FOLLOWED)),
            switches: Table::new(
                [Selection::NONE.0, Orders::UNORDERED.bits(), OFF, OFF].into_iter(),
            ),
            counters_at_call: Table::new([Fact::UNKNOWN; COUNTERS.len()].into_iter()),
        }
    }

    /// Anything may have been written.
    pub fn unknown(program: &Program) -> Self {
        fn table<T: Join>(length: usize) -> Table<T> {
            let mut table = Table::new(std::iter::repeat_n(T::UNKNOWN, length));
            table.mark_all(true);
            table
        }
        Self {
            registers: table(program.registers.len().min(MOST_FOLLOWED)),
            immutables: table(program.immutables.len().min(MOST_FOLLOWED)),
            stacks: table(program.stacks.len().min(Selection::MOST_FOLLOWED)),
            switches: table(COMPARED + 1),
            counters_at_call: Table::new([Fact::UNKNOWN; COUNTERS.len()].into_iter()),
        }
    }

    pub fn register(&self, id: RegisterId) -> Fact<'p> {
        self.registers.get(id.index())
    }

    pub fn set_register(&mut self, id: RegisterId, fact: Fact<'p>) {
        self.registers.set(id.index(), fact);
    }

    pub fn immutable(&self, id: ImmutableId) -> Fact<'p> {
        self.immutables.get(id.index())
    }

    pub fn set_immutable(&mut self, id: ImmutableId, fact: Fact<'p>) {
        self.immutables.set(id.index(), fact);
    }

    pub fn selection(&self) -> Selection {
        Selection(self.switches.get(SELECTION))
    }

    pub fn set_selection(&mut self, selection: Selection) {
        self.switches.set(SELECTION, selection.0);
    }

    pub fn flags(&self) -> Orders {
        Orders::from_bits_truncate(self.switches.get(FLAGS))
    }

    pub fn set_flags(&mut self, flags: Orders) {
        self.switches.set(FLAGS, flags.bits());
    }

    pub fn compare(&mut self, flags: Orders) {
        self.set_flags(flags);
        self.switches.set(COMPARED, ON);
    }

    pub fn may_have_compared(&self) -> bool {
        self.switches.get(COMPARED) != OFF
    }

    /// The setting `intpr`, if it is known.
    pub fn printing(&self) -> Option<bool> {
        let bits = self.switches.get(PRINTING);
        (bits == ON || bits == OFF).then_some(bits == ON)
    }

    pub fn set_printing(&mut self, is_on: Option<bool>) {
        self.switches.set(PRINTING, is_on.map_or(ON | OFF, |is_on| if is_on { ON } else { OFF }));
    }

    /// Takes the registers, the immutables and the flags from the unknown state.
    pub fn forget_values(&mut self, unknown: &Self) {
        (self.registers, self.immutables) = (unknown.registers.clone(), unknown.immutables.clone());
        self.compare(Orders::all());
    }

    pub fn begin_call(&mut self) {
        self.registers.mark_all(false);
        self.immutables.mark_all(false);
        self.stacks.mark_all(false);
        self.switches.mark_all(false);
        self.counters_at_call = Table::new(COUNTERS.map(|id| self.register(id)).into_iter());
    }

    /// Gives `CLI` and `LTM` the values with which the current call began.
    pub fn give_counters_back(&mut self) {
        for (index, id) in COUNTERS.into_iter().enumerate() {
            self.registers.restore(id.index(), self.counters_at_call.get(index));
        }
    }

    /// `callee` is the state at the end of the subroutine.
    pub fn end_call(&mut self, callee: &Self) {
        self.registers.take_written(&callee.registers);
        self.immutables.take_written(&callee.immutables);
        self.stacks.take_written(&callee.stacks);
        self.switches.take_written(&callee.switches);
    }

    pub fn join(&mut self, other: &Self, widens: bool) -> Growth {
        let mut growth = Growth::default();
        self.registers.join(&other.registers, widens, &mut growth);
        self.immutables.join(&other.immutables, widens, &mut growth);
        self.stacks.join(&other.stacks, widens, &mut growth);
        self.switches.join(&other.switches, widens, &mut growth);
        self.counters_at_call.join(&other.counters_at_call, widens, &mut growth);
        growth
    }
}

impl Join for u64 {
    const UNKNOWN: Self = Self::MAX;

    fn join(&mut self, other: &Self, _: bool) {
        *self |= other;
    }
}
