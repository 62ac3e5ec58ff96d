//! The wheels of values. They all lie in one stack, with the current wheel on top.

use vertigo_runtime::abi::Routine;

use super::Lowering;
use crate::ir::{self, IntOp, ItemOp, Kinds, Operand, Orders, Repr, Var};
use crate::lang::rotawheel::faults;
use crate::lang::rotawheel::program::{Instruction, Literal, Program};
use crate::lang::shared::emit::{Emit, Test};

#[derive(Clone, Copy)]
pub struct Wheel {
    pub cells: Operand,
    /// The position in the stack of the wheel's cell 0.
    pub base: Var,
    pub size: Var,
    pub cursor: Var,
    pub flag: Var,
    /// `None` in a program whose wheels only ever turn forward.
    pub direction: Option<Var>,
}

impl Wheel {
    pub fn new(program: &Program, output: &mut ir::Program) -> Self {
        let turns = program.instructions.iter().any(|it| matches!(it, Instruction::TurnValues(-1)));
        let cells = output.stacks.push(ir::Stack::new("cells")).into();
        let mut global = |name| output.add_global(name, Repr::Int);
        let [base, size, cursor, flag] = ["base", "size", "cursor", "flag"].map(&mut global);
        Self { cells, base, size, cursor, flag, direction: turns.then(|| global("direction")) }
    }

    pub fn has_cell(self) -> Test {
        Test::less(0, self.size)
    }
}

impl Lowering<'_> {
    pub(super) fn face(&mut self, direction: i64) {
        if let Some(var) = self.wheel.direction {
            self.code.copy(var, direction);
        }
    }

    pub(super) fn face_forward(&mut self) {
        self.face(1);
    }

    /// Where a cell of the current wheel is in the stack.
    pub(super) fn position(&mut self, index: impl Into<Operand>) -> Operand {
        self.int(IntOp::Add, self.wheel.base, index)
    }

    pub(super) fn load(&mut self, index: impl Into<Operand>) -> Operand {
        let position = self.position(index);
        self.code.compute(Repr::Value, ItemOp::Load, &[self.wheel.cells, position])
    }

    /// Gives up the value of a cell.
    pub(super) fn vacate(&mut self, index: impl Into<Operand>) -> Operand {
        let position = self.position(index);
        self.code.compute(Repr::Value, ItemOp::Take, &[self.wheel.cells, position]);
        position
    }

    pub(super) fn overwrite_cell(&mut self, value: Operand) {
        let position = self.vacate(self.wheel.cursor);
        self.code.emit(ItemOp::Store, &[self.wheel.cells, position, value], &[]);
    }

    pub(super) fn add_cell(&mut self, value: Operand) {
        let position = self.position(self.wheel.size);
        self.code.emit(ItemOp::Reserve, &[self.wheel.cells, position], &[]);
        self.code.emit(ItemOp::Store, &[self.wheel.cells, position, value], &[]);
        self.update(self.wheel.size, IntOp::Add, 1);
    }

    fn require_cell(&mut self) {
        self.require(self.wheel.has_cell(), faults::empty_wheel(), None);
    }

    pub(super) fn cell(&mut self) -> Operand {
        self.require_cell();
        self.load(self.wheel.cursor)
    }

    pub(super) fn integer_cell(&mut self) -> Operand {
        let cell = self.cell();
        self.require(Test::is(cell, Kinds::INT), faults::cell_not_an_integer(), Some(cell));
        cell
    }

    pub(super) fn replace_cell(&mut self, value: Operand) {
        self.require_cell();
        self.overwrite_cell(value);
    }

    /// Once the steps are no more than a turn, one correction brings the cursor back on the wheel.
    pub(super) fn move_cursor(&mut self, steps: i64) {
        let Wheel { size, cursor, direction, .. } = self.wheel;
        self.require_cell();
        let distance = self.variable(steps);
        if steps.unsigned_abs() > 1 {
            self.when(Test::less(size, steps.saturating_abs()), |this| {
                this.update(distance, IntOp::SignedRemainder, size);
            });
        }
        if let Some(direction) = direction {
            self.update(distance, IntOp::Multiply, direction);
        }
        self.update(cursor, IntOp::Add, distance);
        if steps > 0 || direction.is_some() {
            self.when(Test::at_least(cursor, size), |this| {
                this.update(cursor, IntOp::Subtract, size);
            });
        }
        if steps < 0 || direction.is_some() {
            self.when(Test::less(cursor, 0), |this| this.update(cursor, IntOp::Add, size));
        }
    }

    pub(super) fn compare(&mut self, literal: Option<&Literal>) {
        let holds = match literal {
            Some(&Literal::Int(bound)) => {
                let cell = self.integer_cell();
                self.truth(Test::int(cell, Orders::GREATER, bound))
            }
            Some(Literal::Text(text)) => {
                self.require_cell();
                self.cell_spells(text)
            }
            None => return self.compare_with_argument(),
        };
        self.code.copy(self.wheel.flag, holds);
    }

    /// Whether the cell, which exists, is this string or the integer that is written so.
    pub(super) fn cell_spells(&mut self, text: &str) -> Operand {
        let (cell, holds) = (self.load(self.wheel.cursor), self.variable(0));
        self.when(Test::is(cell, Kinds::TEXT), |this| {
            let text = this.text(text);
            this.code.emit(Routine::Equal, &[cell, text], &[holds]);
        });
        if let Some(integer) = text.parse::<i64>().ok().filter(|it| it.to_string() == text) {
            self.when(Test::is(cell, Kinds::INT), |this| {
                let equal = this.truth(Test::equal(cell, integer));
                this.code.copy(holds, equal);
            });
        }
        holds.into()
    }

    fn compare_with_argument(&mut self) {
        let position = self.next_arguments(1);
        let (cell, flag) = (self.cell(), self.wheel.flag);
        let argument = self.argument(position);
        let require_kind = |this: &mut Self, kind| {
            this.require(Test::is(argument, kind), faults::incomparable(), Some(argument));
        };
        self.choose(
            Test::is(cell, Kinds::INT),
            |this| {
                require_kind(this, Kinds::INT);
                let greater = this.truth(Test::int(cell, Orders::GREATER, argument));
                this.code.copy(flag, greater);
            },
            |this| {
                this.when(Test::is(cell, Kinds::TEXT), |this| {
                    require_kind(this, Kinds::TEXT);
                    this.code.emit(Routine::Equal, &[cell, argument], &[flag]);
                });
            },
        );
    }

    pub(super) fn draw_values(&mut self) {
        let Wheel { cells, base, size, cursor, .. } = self.wheel;
        let end = self.position(size);
        self.code.emit(Routine::DrawValues, &[cells, base.into(), end, cursor.into()], &[]);
    }
}
