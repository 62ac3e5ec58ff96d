//! Output, input, and declarations in the middle of a run.

use super::Generator;
use super::operands::Kind;
use super::profile::Dialect;

/// How many lines of input are left for the program's body.
pub const INPUT_LINES: usize = 12;

impl Generator {
    pub(super) fn print_something(&mut self) {
        let kind = self.kind();
        let value = self.variable(kind);
        self.print(&value);
    }

    pub(super) fn print(&mut self, value: &str) {
        // This dialect prints no newline, and in a subroutine it prints only by interrupt.
        let is_upstream = self.profile.dialect == Dialect::Upstream;
        let switches = is_upstream && self.scope.in_subroutine && !self.profile.interrupt_printing;
        if switches {
            emit!(self, "SET intpr 1");
        }
        if is_upstream {
            emit!(self, "CONCAT ODA {value} \"\\n\"");
        } else if self.chance(70) {
            self.copy("ODA", value);
        } else {
            emit!(self, "CONCAT ODA {value} \"\"");
        }
        if switches || self.profile.interrupt_printing {
            emit!(self, "INT 1");
        } else if self.profile.dialect == Dialect::V1 {
            emit!(self, "STEP");
        }
        if switches {
            emit!(self, "SET intpr 0");
        }
    }

    /// Writes, reads and prints `ODA` with `intpr` in a state that is known only at run time.
    pub(super) fn use_output_register(&mut self) {
        let kind = self.numeric_kind();
        emit!(self, "SET intpr {}", self.operand(Kind::Any));
        for _ in 0..self.rng.usize(1..5) {
            match self.rng.u32(0..6) {
                0 => emit!(self, "MATH ADD ODA {} {}", self.operand(kind), self.operand(kind)),
                1 => emit!(self, "OPS NOT ODA ODA"),
                2 => emit!(self, "INT 1"),
                3 if self.profile.dialect == Dialect::V1 => emit!(self, "STEP"),
                4 => {
                    let register = self.destination(Kind::Any);
                    self.copy(&register, "ODA");
                }
                _ => {
                    let value = self.operand(Kind::Any);
                    self.copy("ODA", &value);
                }
            }
        }
        emit!(self, "SET intpr {}", u8::from(self.profile.interrupt_printing));
    }

    /// Shows a stack while it is short enough for the output to stay small.
    pub(super) fn show_stack(&mut self) {
        if self.chance(20) {
            return self.once(|this| emit!(this, "DUMP"));
        }
        if self.scope.balanced && self.scope.stack.is_none() {
            return;
        }
        let (stack, skip) = (self.known_stack(), self.label());
        self.jump_if(&format!("${stack}"), "GT", "15", &skip);
        if self.profile.dialect != Dialect::Upstream && self.chance(50) {
            emit!(self, "DUMP @");
        } else {
            self.print("#");
        }
        emit!(self, "POINT {skip}");
    }

    pub(super) fn dump_log(&mut self) {
        self.once(|this| emit!(this, "DUMP LOGS"));
    }

    pub(super) fn read_input(&mut self) {
        let skip = self.label();
        self.jump_if("lines_read", "EQ", &INPUT_LINES.to_string(), &skip);
        emit!(self, "MATH ADD lines_read lines_read 1");
        let prompt = self.pick(&["", " \"? \"", " CLI"]);
        emit!(self, "IN{prompt}");
        let converts = match self.profile.dialect {
            Dialect::Manual => true,
            Dialect::V1 => false,
            Dialect::Upstream => !prompt.is_empty(),
        };
        let register = self.destination(if converts { Kind::Number } else { Kind::Text });
        self.copy(&register, "IDA");
        emit!(self, "POINT {skip}");
    }

    /// Declares a name here, perhaps for the second time, and uses it.
    pub(super) fn declare_late(&mut self) {
        let (name, kind) = (self.name("late"), self.kind());
        let value = self.operand(kind);
        match self.rng.u32(0..4) {
            0 => {
                emit!(self, "REG {name}");
                self.print(&name);
                self.copy(&name, &value);
            }
            1 => {
                emit!(self, "IM {name} {value}");
                let register = self.destination(kind);
                self.copy(&register, &format!("+{name}"));
            }
            2 => {
                // `$` measures the register until the stack of the same name exists.
                emit!(self, "REG {name}");
                emit!(self, "CONCAT {name} {value} \"\"");
                self.print(&format!("${name}"));
                self.once(|this| emit!(this, "NEW {name}"));
            }
            _ => emit!(self, "REG {}", self.register(kind)),
        }
    }
}
