//! The outline of a program: declarations, subroutines, loops, and a report of its last state.

use std::mem;
use std::ops::Range;

use super::effects::INPUT_LINES;
use super::loops::MOST_ARGUMENT_PASSES;
use super::operands::{Kind, Variable};
use super::profile::{Dialect, HugeBody};
use super::{Generator, Scope};
use crate::case::Case;

/// The length of a body that the compiler splits into several parts.
pub const HUGE_LINES: Range<usize> = 1000..2000;

impl Generator {
    pub(super) fn program(mut self) -> Case {
        let mut arguments = vec![self.rng.usize(2..=MOST_ARGUMENT_PASSES).to_string()];
        let mut input = Vec::new();
        self.declare_constants(&mut arguments);
        self.declare_stacks();
        self.declare_registers(&mut arguments, &mut input);
        if self.profile.uses_modules {
            self.declare_modules();
        }
        if self.profile.uses_python {
            self.import_handlers();
        }
        input.extend((0..INPUT_LINES).map(|_| self.external_value(Kind::Number)));
        emit!(self, "SET intpr {}", u8::from(self.profile.interrupt_printing));
        let declarations_end = self.lines.len();

        let main_scope = self.scope.clone();
        self.define_subroutines();
        self.scope = Scope { spare: 0, ..main_scope };
        if self.profile.is_steady {
            self.steady_loop();
        } else {
            self.main_body();
        }
        self.print_state();
        self.declare_counters(declarations_end);

        Case {
            dialect: self.profile.dialect.name(),
            lines: self.lines,
            statements: self.statements,
            uses_python: self.profile.uses_python,
            arguments,
            input: input.iter().map(|line| format!("{line}\n")).collect(),
            ..Case::default()
        }
    }

    fn declare_constants(&mut self, arguments: &mut Vec<String>) {
        emit!(self, "IMPORT amath");
        for scratch in ["first", "second", "lines_read"] {
            emit!(self, "REG {scratch}");
        }
        emit!(self, "MATH ADD lines_read 0 0");
        emit!(self, "MATH MINUS first 1e999 1e999");
        emit!(self, "IM nan first");
        self.constants.push(Variable { name: "LIN0".to_owned(), kind: Kind::Integer });
        for kind in [Kind::Integer, Kind::Float, Kind::Text] {
            let name = self.name("fixed");
            emit!(self, "IM {name} {}", self.literal(kind));
            self.constants.push(Variable { name: format!("+{name}"), kind });
            self.constants.push(Variable { name: format!("LIN{}", arguments.len()), kind });
            arguments.push(self.external_value(kind));
        }
    }

    fn declare_stacks(&mut self) {
        emit!(self, "NEW side");
        for stack in self.profile.stacks.clone() {
            self.group(|this| {
                emit!(this, "NEW {stack}");
                emit!(this, "{stack}");
                this.lay_floor();
            });
            self.scope.stack = Some(stack);
        }
    }

    fn declare_registers(&mut self, arguments: &mut Vec<String>, input: &mut Vec<String>) {
        let extra: Vec<_> = (0..self.profile.registers).map(|_| self.kind()).collect();
        for kind in Kind::ALL.into_iter().chain(extra) {
            let name = self.name(kind.prefix());
            self.group(|this| {
                emit!(this, "REG {name}");
                let value = if !this.chance(this.profile.unknown_percent) {
                    this.literal(kind)
                } else if this.profile.dialect == Dialect::V1 || this.chance(70) {
                    arguments.push(this.external_value(kind));
                    format!("LIN{}", arguments.len() - 1)
                } else {
                    input.push(this.external_value(kind));
                    emit!(this, "IN \"\"");
                    "IDA".to_owned()
                };
                this.copy(&name, &value);
            });
            self.registers.push(Variable { name, kind });
        }
    }

    fn main_body(&mut self) {
        if self.profile.huge_body == HugeBody::Main {
            let lines = self.rng.usize(HUGE_LINES);
            self.group(|this| this.counted_loop_of(lines));
        }
        for _ in 0..self.size(&[1, 2, 3], 1) {
            let lines = self.size(&[0, 1, 3, 5], 2);
            self.fill(lines);
            let lines = self.size(&[5, 10, 20, 40, 80], 3);
            // With their guards, the modules' statements are longer than the others.
            let lines = if self.profile.uses_modules { 3 * lines } else { lines };
            self.group(|this| match this.rng.u32(0..10) {
                0..6 => this.counted_loop_of(lines),
                6..9 => this.label_loop_of(lines),
                _ => this.unruly_loop(),
            });
        }
        // Each subroutine runs at least once, and again with what the first call left.
        for subroutine in self.subroutines.clone() {
            for _ in 0..self.size(&[1, 2], 1) {
                self.group(|this| this.call_to(&subroutine));
            }
        }
    }

    /// Leaves some of the state unread, so that there are dead values too.
    fn print_state(&mut self) {
        let percent = self.pick(&[30, 100, 100]);
        for register in self.registers.clone() {
            if self.chance(percent) {
                self.group(|this| this.print(&register.name));
            }
        }
        for operand in ["CLI", "LTM"] {
            if self.chance(percent) {
                self.group(|this| this.print(operand));
            }
        }
        self.print_containers();
        if self.profile.keeps_log {
            emit!(self, "DUMP LOGS");
        }
        if self.chance(70) {
            emit!(self, "DUMP");
        }
    }

    /// The counters are known only at the end, so their lines are moved up to `place`.
    fn declare_counters(&mut self, place: usize) {
        let rest = self.lines.split_off(place);
        for counter in mem::take(&mut self.counters) {
            emit!(self, "REG {counter}");
            emit!(self, "MATH ADD {counter} 0 0");
        }
        let added = self.lines.len() - place;
        for statement in self.statements.iter_mut().filter(|lines| lines.start >= place) {
            *statement = statement.start + added..statement.end + added;
        }
        self.lines.extend(rest);
    }
}
