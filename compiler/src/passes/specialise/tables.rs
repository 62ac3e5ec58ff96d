//! Tables whose keys are expected to be small integers, or to be strings. The runtime only finds
//! where a key's value lies, and fast code reads or writes it there.

use vertigo_runtime::abi::Routine;

use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use super::memory::Place;
use super::references::Gift;
use crate::analysis::facts::{Cell, Fact};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Condition, Const, Kinds, Op, Orders, Reason};

impl Lowering<'_> {
    /// Lowers `TABLE SET`, `GET` or `HAS`.
    pub fn table_access(&mut self, routine: Routine, inst: &Inst) {
        let Operand::Const(Const::Address(table)) = inst.args[0] else {
            unreachable!("a table is named by a constant")
        };
        let values = self.source.context.facts.of_cell(Cell::Values(table));
        let key = self.held(inst.args[1]);
        let (kind, is_set) = (key.kinds() - Kinds::NONE, routine == Routine::TableSet);
        let search = match kind {
            // The runtime gives a boolean only one byte of its payload.
            _ if values.is_impossible() || values.kinds.contains(Kinds::BOOL) => None,
            Kinds::INT => Some(if is_set { Routine::EnterInteger } else { Routine::FindInteger }),
            Kinds::TEXT => Some(if is_set { Routine::EnterString } else { Routine::FindString }),
            _ => None,
        };
        let Some(search) = search else { return self.call_routine(routine, inst) };
        let key = self.restrict(key, kind, Bail::Deoptimise);
        let words = [inst.args[0], self.as_int(key)];
        let new = is_set.then(|| self.storable(inst.args[2]));
        let address = self.invoke(search, &words).expect("it has a result").word;
        match new {
            Some(new) => self.replace_entry(inst, address, values, new),
            None if routine == Routine::TableHas => {
                let truth =
                    self.code.int(Op::Test(Condition::Int(Orders::UNEQUAL)), &[address, 0.into()]);
                self.release_moved(&inst.args);
                let result = self.convert(Held::int(truth), self.shape(inst.results[0]));
                self.define(inst.results[0], result);
            }
            None => self.read_entry(inst, address, values),
        }
    }

    /// A new entry holds None.
    fn replace_entry(&mut self, inst: &Inst, address: Operand, values: Fact, new: Held) {
        let place = Place::Entry { address, kinds: values.kinds | Kinds::NONE };
        let old = (!values.counted().is_empty()).then(|| self.load(place));
        self.store(place, new);
        old.into_iter().for_each(|old| self.release(old, values.counted()));
        self.release_moved(&inst.args[..2]);
    }

    fn read_entry(&mut self, inst: &Inst, address: Operand, values: Fact) {
        let (shape, mut paths) = (self.shape(inst.results[0]), Vec::new());
        if let Some(&default) = inst.args.get(2) {
            let found = self.code.new_block();
            self.code.leave_if(false, EQUAL, &[address, 0.into()], found);
            let result = self.hand_over(&[default], &[shape])[0];
            self.release_moved(&inst.args[..2]);
            paths.push((std::mem::replace(&mut self.code.block, found), result));
        } else {
            self.guard(
                Condition::Int(Orders::UNEQUAL),
                &[address, 0.into()],
                Bail::Deoptimise,
                Reason::Rule,
            );
        }
        let held = self.load_expecting(Place::Entry { address, kinds: values.kinds }, shape);
        let result = self.give(&[Gift { held, shared: values.counted() }], &[shape])[0];
        self.release_moved(&inst.args);
        paths.push((self.code.block, result));
        let result = self.join(shape, &paths);
        self.introduce(inst.results[0], result);
    }
}
