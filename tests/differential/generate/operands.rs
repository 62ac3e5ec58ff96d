//! Chooses operands and destinations of a wanted kind.

use super::Generator;
use super::profile::Dialect;

/// What a register or a stack may hold. The last two change at run time.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Integer,
    Float,
    Text,
    Number,
    Any,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Integer, Self::Float, Self::Text, Self::Number, Self::Any];

    pub fn fits(self, wider: Self) -> bool {
        self == wider
            || wider == Self::Any
            || wider == Self::Number && matches!(self, Self::Integer | Self::Float)
    }

    pub fn prefix(self) -> &'static str {
        match self {
            Self::Integer => "int",
            Self::Float => "float",
            Self::Text => "text",
            Self::Number => "number",
            Self::Any => "any",
        }
    }
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
}

impl Generator {
    pub(super) fn kind(&mut self) -> Kind {
        self.pick(self.profile.palette)
    }

    pub(super) fn numeric_kind(&mut self) -> Kind {
        match self.kind() {
            Kind::Text => Kind::Integer,
            Kind::Any => Kind::Number,
            numeric => numeric,
        }
    }

    /// One of the kinds that do not change, within `kind`.
    pub(super) fn narrow(&mut self, kind: Kind) -> Kind {
        match kind {
            Kind::Number => self.pick(&[Kind::Integer, Kind::Integer, Kind::Float]),
            Kind::Any => self.pick(&[Kind::Integer, Kind::Float, Kind::Text]),
            narrow => narrow,
        }
    }

    pub(super) fn operand(&mut self, kind: Kind) -> String {
        if self.chance(30) { self.literal(kind) } else { self.variable(kind) }
    }

    /// An operand that is not a literal. The latest result is favoured, to make chains.
    pub(super) fn variable(&mut self, kind: Kind) -> String {
        let choices = match self.rng.u32(0..20) {
            0..5 => self.last_written.iter().cloned().collect(),
            5..8 => self.scope.counters.clone(),
            8..10 => self.constants.clone(),
            10..13 if self.reach() > 0 => {
                let depth = self.rng.usize(..self.reach());
                vec![Variable { name: self.item(depth), kind: self.scope.item_kind }]
            }
            13 => {
                let depth = format!("${}", self.any_stack());
                let integers = [depth, "CLI".to_owned()].map(|name| (name, Kind::Integer));
                let all = integers.into_iter().chain([("LTM".to_owned(), Kind::Number)]);
                all.map(|(name, kind)| Variable { name, kind }).collect()
            }
            _ => Vec::new(),
        };
        let fitting: Vec<_> = choices.into_iter().filter(|it| it.kind.fits(kind)).collect();
        if fitting.is_empty() { self.register(kind) } else { self.pick(&fitting).name }
    }

    /// A register that holds that kind.
    pub(super) fn register(&mut self, kind: Kind) -> String {
        let exactly = self.chance(60);
        self.register_where(|held| held == kind || !exactly && held.fits(kind)).name
    }

    /// A register that may be given that kind, and will be taken to hold the latest result.
    pub(super) fn destination(&mut self, kind: Kind) -> String {
        let palette = self.profile.palette;
        let register =
            self.register_where(|held| held == kind || kind.fits(held) && palette.contains(&held));
        self.last_written = Some(register.clone());
        register.name
    }

    /// A destination that may be read as that kind too.
    pub(super) fn destination_of_exactly(&mut self, kind: Kind) -> String {
        let register = self.register_where(|held| held == kind);
        self.last_written = Some(register.clone());
        register.name
    }

    fn register_where(&mut self, suits: impl Fn(Kind) -> bool) -> Variable {
        let suitable: Vec<_> = self.registers.iter().filter(|it| suits(it.kind)).collect();
        suitable[self.rng.usize(..suitable.len())].clone()
    }

    /// The operand for the item that far below the top.
    pub(super) fn item(&self, depth: usize) -> String {
        match depth {
            0 => "@".to_owned(),
            _ => format!("@{}", depth + usize::from(self.profile.dialect != Dialect::Manual)),
        }
    }

    pub(super) fn copy(&mut self, register: &str, value: &str) {
        emit!(self, "PUSH {value}");
        emit!(self, "POP {register}");
    }

    pub(super) fn assign(&mut self) {
        let kind = self.kind();
        let value = self.operand(kind);
        let register = self.destination(kind);
        if kind.fits(Kind::Number) && self.chance(50) {
            emit!(self, "MATH ADD {register} {value} 0");
        } else {
            self.copy(&register, &value);
        }
    }
}
