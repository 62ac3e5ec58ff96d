//! `IO`, in ways that give the same output in each run.

use super::arrays::DEEPEST;
use crate::generate::Generator;
use crate::generate::effects::INPUT_LINES;
use crate::generate::operands::Kind;

/// All that a program may write. A path is always a literal, so that shrinking cannot change it.
pub const FILES: [&str; 2] = ["notes.txt", "données.txt"];
/// The one status above 1 with which a program ends by choice.
pub const EXIT_STATUS: i32 = 42;
/// Tells the program's own lines on standard error from the compiler's.
pub const WARNING_PREFIX: &str = "warned: ";

impl Generator {
    pub(in crate::generate) fn use_streams(&mut self) {
        let kind = self.kind();
        match self.rng.u32(0..6) {
            0..3 => emit!(self, "IO WRITE {}", self.operand(kind)),
            3 => {
                emit!(self, "CONCAT first \"{WARNING_PREFIX}\" {}", self.operand(kind));
                self.a_few_times(|this| emit!(this, "IO WARN first"));
            }
            _ => {
                // `IN` must know how many lines are left, but this reads on past the end.
                self.unless("lines_read", "EQ", &INPUT_LINES.to_string(), |this| {
                    emit!(this, "MATH ADD lines_read lines_read 1");
                });
                self.compute_and_use("IO LINE", Kind::Any, "");
            }
        }
    }

    pub(in crate::generate) fn use_file(&mut self) {
        let path = format!("\"{}\"", self.pick(&[FILES[0], FILES[0], FILES[1]]));
        if self.chance(50) {
            let stack = self.readable_stack().name;
            self.unless(&format!("${stack}"), "GT", DEEPEST, |this| {
                this.a_few_times(|this| emit!(this, "IO SAVE {stack} {path}"));
            });
        } else if self.chance(70) {
            self.a_few_times(|this| emit!(this, "IO APPEND {path} {}", this.operand(Kind::Any)));
        }
        self.on_stack_for(Kind::Text, |this, stack| {
            this.compute("IO EXISTS", "first", &path);
            this.unless("first", "EQ", "0", |this| {
                this.a_few_times(|this| emit!(this, "IO LOAD {} {path}", stack.name));
            });
        });
    }

    /// Prints only what is the same on every machine.
    pub(in crate::generate) fn ask_the_system(&mut self) {
        if self.chance(50) {
            let name = self.pick(&["\"PATH\"", "\"VERTIGO_NEVER_SET\"", "\"\""]);
            self.compute("IO ENV", "first", name);
            emit!(self, "OPS EQUAL first first NONE");
            self.print("first");
        } else {
            self.compute("IO CLOCK", "first", "");
            self.unless("first", "LT", "1e9", |this| this.print("\"late\""));
            self.copy("first", "0");
        }
    }

    pub(in crate::generate) fn exit(&mut self) {
        let status = self.pick(&[0, EXIT_STATUS]);
        self.once(|this| emit!(this, "IO EXIT {status}"));
    }

    /// Calls to the system are too slow to make at every pass.
    fn a_few_times(&mut self, write: impl FnOnce(&mut Self)) {
        let visits = self.counter();
        emit!(self, "MATH ADD {visits} {visits} 1");
        self.unless(&visits, "GT", "5", write);
    }
}
