//! The instructions of `handlers.py`, and the Python objects that they make. An object prints a line
//! when it is released, so the output shows how long each has lived.

use super::Generator;
use super::operands::Kind;

/// Registers that hold objects, and that other statements leave alone.
const HOLDERS: [&str; 3] = ["holder0", "holder1", "holder2"];

impl Generator {
    pub(super) fn import_handlers(&mut self) {
        emit!(self, "IMPORT handlers");
        HOLDERS.iter().for_each(|holder| emit!(self, "REG {holder}"));
    }

    pub(super) fn call_handler(&mut self) {
        let kind = self.kind();
        match self.rng.u32(0..20) {
            0..8 => {
                let value = self.operand(kind);
                emit!(self, "PYCOPY {} {value}", self.destination(kind));
            }
            8..12 => {
                emit!(self, "PYPUSH {}", self.operand(self.scope.item_kind));
                self.scope.spare += 1;
            }
            12..16 if self.scope.spare > 0 => {
                emit!(self, "PYPOP {}", self.destination(self.scope.item_kind));
                self.scope.spare -= 1;
            }
            16 => self.once(|this| emit!(this, "PYFAIL now")),
            _ => emit!(self, "PYSHOW {} {}", self.operand(kind), self.pick(&HOLDERS)),
        }
    }

    pub(super) fn make_object(&mut self) {
        let register = match self.chance(25) {
            true => self.destination_of_exactly(Kind::Any),
            false => self.pick(&HOLDERS).to_owned(),
        };
        emit!(self, "PYMAKE {register}");
    }

    pub(super) fn move_object(&mut self) {
        let (one, other) = (self.pick(&HOLDERS), self.pick(&HOLDERS));
        match self.rng.u32(0..8) {
            0 => self.copy(one, other),
            1 => emit!(self, "MATH ADD {one} {} 1", self.variable(Kind::Integer)),
            2 => emit!(self, "OPS {} {one} {one} {other}", self.pick(&["AND", "EQUAL"])),
            3 => emit!(self, "CONCAT {one} \"\" {}", self.pick(&["1", other])),
            // For a while only the stack holds it.
            _ => {
                emit!(self, "PUSH {one}");
                emit!(self, "MATH ADD {one} 0 0");
                self.print("\"held\"");
                match self.rng.u32(0..4) {
                    0 => emit!(self, "POP {other}"),
                    1 => emit!(self, "PYPOP {other}"),
                    _ => emit!(self, "DROP"),
                }
                self.print("\"let go\"");
            }
        }
    }
}
