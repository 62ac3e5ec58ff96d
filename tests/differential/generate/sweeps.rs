//! Loops that treat a stack as an array, a queue or a list of records. The optimiser tests their
//! bounds once, before they start, so some of them go a step too far.

use super::Generator;
use super::operands::Kind;

impl Generator {
    /// Fills a stack of its own, and goes over that.
    pub(super) fn sweep(&mut self) {
        if !self.can_visit() || self.scope.repeats > 40 {
            return;
        }
        let (home, stack, kind) = (self.known_stack(), self.name("array"), self.kind());
        let width = self.pick(&[1, 1, 2, 3, 4]);
        emit!(self, "NEW {stack}");
        emit!(self, "{stack}");
        let records = self.counter();
        emit!(self, "MATH ADD {records} LIN0 {}", self.pick(&[1, 2, 7, 30]));
        self.count_to(&records, |this, index| {
            for _ in 0..width {
                let kind = this.narrow(kind);
                match kind != Kind::Text && this.chance(60) {
                    true => emit!(this, "MATH MUL & {index} {}", this.literal(kind)),
                    false => emit!(this, "PUSH {}", this.register(kind)),
                }
            }
        });
        for _ in 0..self.rng.usize(1..=2) {
            match self.rng.u32(0..6) {
                0 | 4 => self.move_records(&stack, width),
                5 => self.follow_links(&stack),
                1 => self.raise_items(&stack),
                _ => self.read_items(&records, width, kind),
            }
        }
        self.count_to(&format!("${stack}"), |this, index| {
            emit!(this, "PICK {index}");
            emit!(this, "POP first");
            this.print("first");
        });
        if self.chance(30) {
            emit!(self, "CLEAR");
        }
        emit!(self, "{home}");
    }

    /// A loop over the integers below a limit of at least 1, in either direction.
    fn count_to(&mut self, limit: &str, body: impl FnOnce(&mut Self, &str)) {
        let (index, top, rises) = (self.counter(), self.label(), self.chance(60));
        emit!(self, "MATH MINUS {index} {} 1", if rises { "1" } else { limit });
        emit!(self, "POINT {top}");
        body(self, &index);
        emit!(self, "MATH ADD {index} {index} {}", if rises { 1 } else { -1 });
        match (rises, self.chance(70)) {
            (true, true) => self.jump_if(&index, "LT", limit, &top),
            (true, false) => self.jump_if(limit, "NEQ", &index, &top),
            (false, true) => self.jump_if(&index, "GT", "-1", &top),
            (false, false) => self.jump_if(&index, "NEQ", "-1", &top),
        }
    }

    fn read_items(&mut self, records: &str, width: usize, kind: Kind) {
        let total = self.counter();
        let slip = if self.chance(6) { self.pick(&[-1, 1]) } else { 0 };
        self.count_to(records, |this, index| {
            for field in 0..this.rng.usize(1..=width) {
                emit!(this, "MATH MUL first {index} {width}");
                emit!(this, "MATH ADD first first {}", field as isize + slip);
                emit!(this, "PICK first");
                emit!(this, "POP first");
                if !kind.fits(Kind::Number) {
                    emit!(this, "OPS EQUAL first first {}", this.literal(kind));
                }
                this.fold_into(&total, "first");
            }
        });
        self.print(&total);
    }

    /// Reads at positions, counted from the bottom, that no test before the loop can cover.
    fn follow_links(&mut self, stack: &str) {
        let (position, last) = (self.counter(), self.counter());
        emit!(self, "MATH MINUS {last} ${stack} 1");
        emit!(self, "MATH ADD {position} 0 0");
        self.count_to("6", |this, index| {
            emit!(this, "MATH MINUS first {last} {position}");
            emit!(this, "PICK first");
            emit!(this, "POP first");
            this.print("first");
            emit!(this, "MATH MUL {position} {index} {}", this.variable(Kind::Integer));
            let end = if this.chance(15) { "7".to_owned() } else { format!("${stack}") };
            emit!(this, "MATH MOD {position} {position} {end}");
        });
    }

    /// Keeps a sum, the least or the greatest.
    pub(super) fn fold_into(&mut self, total: &str, number: &str) {
        if self.chance(60) {
            return emit!(self, "MATH ADD {total} {total} {number}");
        }
        let (relation, skip) = (self.pick(&["LT", "GT"]), self.label());
        self.jump_if(number, relation, total, &skip);
        self.copy(total, number);
        emit!(self, "POINT {skip}");
    }

    fn raise_items(&mut self, stack: &str) {
        let depth = self.counter();
        emit!(self, "MATH ADD {depth} ${stack} 0");
        self.count_to(&depth, |this, index| {
            emit!(this, "MATH MINUS first {depth} 1");
            emit!(this, "PPICK {}", this.pick(&["first", index]));
        });
    }

    /// Moves everything to another stack and back, a record at a time.
    fn move_records(&mut self, stack: &str, width: usize) {
        let (other, fields) =
            (self.name("array"), Vec::from_iter((0..width).map(|_| self.name("field"))));
        emit!(self, "NEW {other}");
        fields.iter().for_each(|field| emit!(self, "REG {field}"));
        for [from, to] in [[stack, &other], [&other, stack]] {
            let (top, end) = (self.label(), self.label());
            emit!(self, "POINT {top}");
            self.jump_if(&format!("${from}"), "EQ", "0", &end);
            emit!(self, "{from}");
            fields.iter().for_each(|field| emit!(self, "POP {field}"));
            emit!(self, "{to}");
            fields.iter().rev().for_each(|field| emit!(self, "PUSH {field}"));
            emit!(self, "JUMP {top}");
            emit!(self, "POINT {end}");
        }
    }
}
