//! The instructions of the built-in modules, checked against the rows of their table.

use vertigo_runtime::modules::{Module, Operation, Parameter, Role};

use super::forms::miscount;
use super::{Checker, advice};
use crate::diagnostic::{Diagnostic, ErrorClass, Help, quoted};
use crate::lang::index::NameKind;
use crate::lang::vertigo::instructions::{module_of_instruction, operations_named, usage};
use crate::lang::vertigo::program::{Container, Instruction, Invocation, StackId, TableId};
use crate::lang::vertigo::slots::{Slot, slot};
use crate::lang::vertigo::syntax::Line;
use crate::source::Span;

impl<'s> Checker<'s> {
    /// The module whose instruction an unknown line starts with, unless the word means something
    /// else in this program.
    pub(super) fn module_of(&mut self, line: &Line) -> Option<Module> {
        let word = self.text(line.head());
        let (module, is_alone) = (module_of_instruction(word)?, line.operands().is_empty());
        if is_alone && self.names.stacks.get(word).is_some() {
            return None;
        } else if self.built_in_imports.contains(&module) {
            return Some(module);
        } else if is_alone || self.imports_python {
            return None;
        }
        if !self.forgotten_imports.insert(module) {
            return Some(module);
        }
        let (instruction, name) = (module.instruction(), module.name());
        let message = format!("`{instruction}` is not an instruction until `{name}` is imported");
        let error = Diagnostic::error(ErrorClass::Syntax, line.head(), message);
        let error = error.help(format!("add `IMPORT {name}` before it"));
        self.refuse_undeclared::<()>(error.fixes(self.declaring("IMPORT", name)));
        Some(module)
    }

    /// Declares the table that a line creates, even if the rest of the line is wrong.
    pub(super) fn declare_table(&mut self, line: &Line) {
        if let &[operation, name, ..] = line.operands()
            && slot(line.role, self.text(operation), 1) == Some(Slot::Declares(NameKind::Table))
        {
            self.names.declare_table(self.text(name));
        }
    }

    pub(super) fn invocation(&mut self, module: Module, line: &Line) -> Option<Instruction> {
        let operation = self.module_operation(module, line)?;
        let (destination, words) = line.words[2..].split_at(operation.row().has_result().into());
        let destination = destination.first().map(|&word| self.destination(word));
        let (mut containers, mut operands) = (Vec::new(), Vec::new());
        for (&Parameter { role, .. }, &word) in operation.row().written().zip(words) {
            match role {
                Role::Stack(_) => containers.push(self.named_stack(word).map(Container::Stack)),
                Role::Table(_) => containers.push(self.named_table(word).map(Container::Table)),
                _ => operands.push(self.operand(word)),
            }
        }
        Some(Instruction::Operation(Invocation {
            operation,
            destination: destination.map_or(Some(None), |checked| checked.map(Some))?,
            containers: containers.into_iter().collect::<Option<_>>()?,
            operands: operands.into_iter().collect::<Option<_>>()?,
        }))
    }

    /// The row that has the line's operation and its number of words.
    fn module_operation(&mut self, module: Module, line: &Line) -> Option<Operation> {
        let names = Vec::from_iter(module.operations().map(|it| it.row().name));
        let Some((&name, words)) = line.operands().split_first() else {
            let message = format!("`{}` needs an operation", module.instruction());
            let error = Diagnostic::error(ErrorClass::Syntax, line.head(), message);
            return self.refuse(error.expected(super::operations::one_of(names)));
        };
        let rows = operations_named(module, self.text(name));
        let arity = |it: Operation| it.row().written().count() + usize::from(it.row().has_result());
        if let Some(operation) = rows.clone().find(|&it| arity(it) == words.len()) {
            return Some(operation);
        }
        let Some((shortest, longest)) = rows.clone().next().zip(rows.last()) else {
            return self.unknown_operation(module.instruction(), names, line);
        };
        let subject = format!("{} {}", module.instruction(), shortest.row().name);
        let is_destination =
            |word| self.names.registers.get(word).is_some() || ["&", "@"].contains(&word);
        let lacks_destination = shortest.row().has_result()
            && words.len() < arity(shortest)
            && !words.first().is_some_and(|&it| is_destination(self.text(it)));
        let help = advice::on_punctuation(&self.texts(words))
            .or(lacks_destination
                .then_some("the destination comes first: a register, or `&` to push"));
        let error = miscount(&subject, &(arity(shortest)..=arity(longest)), line, words);
        self.refuse(error.expected(usage(longest)).or_help(help.map(str::to_owned)))
    }

    fn named_stack(&mut self, word: Span) -> Option<StackId> {
        let name = self.name(word, "a stack")?;
        if self.imports_python {
            self.names.declare_stack(name);
        }
        self.names.stacks.get(name).or_else(|| {
            let help = self
                .other_meaning(name)
                .or_else(|| self.speller.suggest(name, self.names.stacks.spellings()));
            let error = Diagnostic::error(
                ErrorClass::Name,
                word,
                format!("unknown stack {}", quoted(name)),
            );
            let error = error.label("no `NEW` creates it").or_help(help);
            self.refuse_undeclared(error.fixes(self.declaring("NEW", name)))
        })
    }

    fn named_table(&mut self, word: Span) -> Option<TableId> {
        let name = self.name(word, "a table")?;
        self.names.tables.get(name).or_else(|| {
            let help = self
                .other_meaning(name)
                .or_else(|| self.speller.suggest(name, self.names.tables.spellings()));
            let error = Diagnostic::error(
                ErrorClass::Name,
                word,
                format!("unknown table {}", quoted(name)),
            );
            self.refuse_undeclared(error.label("no `TABLE NEW` creates it").or_help(help))
        })
    }

    /// For a name that is in the wrong place.
    fn other_meaning(&self, name: &str) -> Option<Help> {
        let register = self.names.registers.get(name).map(|_| NameKind::Register);
        let kind = self.names.kind_of_container(name).or(register)?;
        Some(format!("{} is a {}", quoted(name), kind.noun()).into())
    }
}
