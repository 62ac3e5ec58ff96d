//! Strings, which the compiler extends in place only when nothing else holds them.

use super::Generator;
use super::operands::Kind;

impl Generator {
    pub(super) fn concatenate(&mut self) {
        let text = self.destination_of_exactly(Kind::Text);
        let kind = self.kind();
        let (piece, other) = (self.operand(kind), self.operand(Kind::Text));
        match self.rng.u32(0..10) {
            0..3 => emit!(self, "CONCAT {text} {text} {piece}"),
            3..5 => emit!(self, "CONCAT {text} {text} {other}"),
            5 => emit!(self, "CONCAT {text} {text} {text}"),
            6 => emit!(self, "CONCAT {text} {piece} {text}"),
            _ => emit!(self, "CONCAT {text} {other} {piece}"),
        }
        self.bound_length(&text);
    }

    /// Changes a string or a big integer while another register or the stack still holds it.
    pub(super) fn share_then_extend(&mut self) {
        let kind = self.pick(&[Kind::Text, Kind::Text, Kind::Integer]);
        let (original, copy) = (self.destination_of_exactly(kind), self.destination(kind));
        let on_stack = self.chance(50);
        emit!(self, "PUSH {original}");
        if !on_stack {
            emit!(self, "POP {copy}");
        }
        if kind == Kind::Text {
            emit!(self, "CONCAT {original} {original} {}", self.literal(Kind::Any));
            self.bound_length(&original);
        } else {
            emit!(self, "MATH ADD {original} {original} {}", self.edge_integer());
        }
        if on_stack {
            emit!(self, "POP {copy}");
        }
    }

    pub(super) fn measure(&mut self) {
        if self.chance(60) {
            let text = self.operand(Kind::Text);
            emit!(self, "STRLEN {} {text}", self.destination(Kind::Integer));
        } else {
            let kind = self.pick(&[Kind::Text, Kind::Text, Kind::Number]);
            let register = self.register(kind);
            emit!(self, "MATH ADD {} ${register} 0", self.destination(Kind::Integer));
        }
    }

    pub(super) fn bound_length(&mut self, text: &str) {
        let (longest, short) = (self.pick(&["8", "20", "70", "300"]), self.label());
        self.jump_if(&format!("${text}"), "LT", longest, &short);
        if self.chance(50) {
            self.print(text);
        }
        emit!(self, "CONCAT {text} {} \"\"", self.literal(Kind::Text));
        emit!(self, "POINT {short}");
    }
}
