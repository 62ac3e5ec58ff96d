//! The name spaces: registers, stacks, tables, immutables, subroutines and each file's labels.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use crate::lang::index::{NameKind, name_key};
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::instructions::REGISTERS;
use crate::lang::vertigo::program::{
    ImmutableId, Register, RegisterId, RegisterOrigin, Stack, StackId, SubroutineId, TableId,
};
use crate::source::{FileId, Span};

pub struct NameSpace<'s, T> {
    ignores_case: bool,
    meanings: FxHashMap<Cow<'s, str>, T>,
    /// As first declared, and in that order, so that suggestions do not depend on hashing.
    spellings: Vec<&'s str>,
}

impl<'s, T: Copy> NameSpace<'s, T> {
    fn new(ignores_case: bool) -> Self {
        Self { ignores_case, meanings: FxHashMap::default(), spellings: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(&*self.key(name)).copied()
    }

    /// The meaning of `name`, which `define` gives it if it has none yet.
    pub fn declare(&mut self, name: &'s str, define: impl FnOnce() -> T) -> T {
        match self.meanings.entry(self.key(name)) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                self.spellings.push(name);
                *entry.insert(define())
            }
        }
    }

    pub fn spellings(&self) -> impl Iterator<Item = &'s str> {
        self.spellings.iter().copied()
    }

    pub fn key<'n>(&self, name: &'n str) -> Cow<'n, str> {
        name_key(name, self.ignores_case)
    }
}

#[derive(Clone, Copy)]
pub struct Label {
    pub name: Span,
    pub line: u32,
    /// The index of its body's outline.
    pub body: usize,
    /// The index of its `POINT` in that body.
    pub position: usize,
    /// The innermost loop around it, if that is one that no jump may enter.
    pub inner_loop: Option<InnerLoop>,
}

#[derive(Clone, Copy)]
pub struct InnerLoop {
    pub keyword: Span,
    pub start: usize,
    pub end: usize,
}

pub struct Names<'s> {
    ignores_case: bool,
    pub registers: NameSpace<'s, RegisterId>,
    pub stacks: NameSpace<'s, StackId>,
    pub tables: NameSpace<'s, TableId>,
    pub immutables: NameSpace<'s, ImmutableId>,
    /// With the name in each one's definition.
    pub subroutines: NameSpace<'s, (SubroutineId, Span)>,
    pub labels: FxHashMap<FileId, NameSpace<'s, Label>>,
    pub register_table: PrimaryMap<RegisterId, Register>,
    pub stack_table: PrimaryMap<StackId, Stack>,
    pub table_names: PrimaryMap<TableId, String>,
    pub immutable_table: PrimaryMap<ImmutableId, String>,
}

impl<'s> Names<'s> {
    /// The names that every program starts with.
    pub fn new(dialect: &Dialect) -> Self {
        let ignores_case = dialect.names_ignore_case;
        let mut names = Self {
            ignores_case,
            registers: NameSpace::new(ignores_case),
            stacks: NameSpace::new(ignores_case),
            tables: NameSpace::new(ignores_case),
            immutables: NameSpace::new(ignores_case),
            subroutines: NameSpace::new(ignores_case),
            labels: FxHashMap::default(),
            register_table: PrimaryMap::new(),
            stack_table: PrimaryMap::new(),
            table_names: PrimaryMap::new(),
            immutable_table: PrimaryMap::new(),
        };
        // The table starts in the order of the constants of `RegisterId`.
        for register in &REGISTERS[..=RegisterId::LTM.index()] {
            names.add_register(register.name, RegisterOrigin::BuiltIn);
        }
        if let Some(name) = dialect.built_in_stack {
            let stack = names.declare_stack(name);
            names.stack_table[stack].built_in = true;
        }
        names
    }

    pub fn declare_register(&mut self, name: &'s str) -> RegisterId {
        self.register(name).unwrap_or_else(|| self.add_register(name, RegisterOrigin::Declared))
    }

    /// A register that only a Python module can declare.
    pub fn expect_register(&mut self, name: &'s str) -> RegisterId {
        self.add_register(name, RegisterOrigin::Added)
    }

    /// The register of this name, unless it is only expected.
    pub fn declared_register(&mut self, name: &'s str) -> Option<RegisterId> {
        self.register(name).filter(|&id| self.register_table[id].origin != RegisterOrigin::Added)
    }

    pub fn declare_stack(&mut self, name: &'s str) -> StackId {
        let stack = || Stack { name: name.to_owned(), built_in: false };
        self.stacks.declare(name, || self.stack_table.push(stack()))
    }

    pub fn declare_table(&mut self, name: &'s str) -> TableId {
        self.tables.declare(name, || self.table_names.push(name.to_owned()))
    }

    pub fn declare_immutable(&mut self, name: &'s str) -> ImmutableId {
        self.immutables.declare(name, || self.immutable_table.push(name.to_owned()))
    }

    /// Gives the label that the name now means, which is an earlier one if there is one.
    pub fn declare_label(&mut self, name: &'s str, label: Label) -> Label {
        let labels = self.labels.entry(label.name.file);
        labels.or_insert_with(|| NameSpace::new(self.ignores_case)).declare(name, || label)
    }

    /// There is no end of `LIN` registers, so each is added when it is first named.
    pub fn register(&mut self, name: &'s str) -> Option<RegisterId> {
        self.registers.get(name).or_else(|| {
            let index = self.argument_index(name)?;
            Some(self.add_register(name, RegisterOrigin::Argument(index)))
        })
    }

    pub fn label(&self, file: FileId, name: &str) -> Option<Label> {
        self.labels.get(&file)?.get(name)
    }

    pub fn is_register(&self, name: &str) -> bool {
        self.registers.get(name).is_some() || self.argument_index(name).is_some()
    }

    /// What a bare word stands for as an operand, if it is declared.
    pub fn kind_of_operand(&self, file: FileId, name: &str) -> Option<NameKind> {
        let register = self.is_register(name).then_some(NameKind::Register);
        register.or_else(|| self.label(file, name).map(|_| NameKind::Label))
    }

    pub fn kind_of_container(&self, name: &str) -> Option<NameKind> {
        let stack = self.stacks.get(name).map(|_| NameKind::Stack);
        stack.or_else(|| self.tables.get(name).map(|_| NameKind::Table))
    }

    pub fn label_spellings(&self, file: FileId) -> impl Iterator<Item = &'s str> {
        self.labels.get(&file).into_iter().flat_map(NameSpace::spellings)
    }

    fn add_register(&mut self, name: &'s str, origin: RegisterOrigin) -> RegisterId {
        let register = || Register { name: name.to_owned(), origin };
        self.registers.declare(name, || self.register_table.push(register()))
    }

    pub fn argument_index(&self, name: &str) -> Option<u64> {
        let (prefix, digits) = name.split_at_checked(3)?;
        let has_prefix = prefix == "LIN" || self.ignores_case && prefix.eq_ignore_ascii_case("LIN");
        let is_index = is_digits(digits) && (digits == "0" || !digits.starts_with('0'));
        (has_prefix && is_index).then(|| digits.parse().unwrap_or(u64::MAX))
    }
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
