//! The instructions of the built-in modules.

use std::collections::BTreeSet;
use std::mem;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vertigo_runtime::modules::{Argument, Generator, Items, Module, Role, Table};
use vertigo_runtime::{Result, Value, files};

use super::{Machine, raise};
use crate::lang::vertigo::faults;
use crate::lang::vertigo::program::{Container, ImmutableId, Invocation, StackId, TableId};
use crate::platform::argument_bytes;

#[derive(Default)]
pub struct Modules {
    imported: BTreeSet<Module>,
    /// Those that have been created.
    tables: FxHashMap<TableId, Table>,
    generator: Generator,
}

impl Machine<'_> {
    pub(super) fn import_built_in(&mut self, module: Module, constants: &[(ImmutableId, Value)]) {
        self.modules.imported.insert(module);
        for (id, value) in constants {
            self.immutables[*id] = Some(value.clone());
        }
    }

    pub(super) fn invoke(&mut self, invocation: &Invocation) -> Result<()> {
        let module = invocation.operation.row().module;
        if !self.modules.imported.contains(&module) {
            return Err(raise(faults::before_import(module)));
        }
        let mut values = self.evaluate_all(&invocation.operands)?;
        if module == Module::Io {
            self.use_typed_paths(invocation, &mut values);
        }
        let (mut stacks, mut table) = (SmallVec::<[_; 2]>::new(), None);
        for (container, role) in invocation.containers_with_roles() {
            match container {
                Container::Stack(id) if self.stacks.depth(id).is_some() => stacks.push(id),
                Container::Table(id) if role.creates() || self.modules.tables.contains_key(&id) => {
                    table = Some(id);
                }
                _ => return Err(raise(faults::container_before_new(container, self.program))),
            }
        }
        let mut lent = lend(&mut self.stacks.items, &stacks);
        let result = self.modules.apply(invocation, &mut lent, table, &values);
        stacks.into_iter().zip(lent).rev().for_each(|(id, items)| self.stacks.items[id] = items);
        match invocation.destination {
            Some(destination) => self.store(destination, result?),
            None => result.map(drop),
        }
    }

    fn use_typed_paths(&self, invocation: &Invocation, values: &mut [Value]) {
        for (position, index) in self.typed_paths.within(invocation) {
            if let Some(typed) = usize::try_from(index).ok().and_then(|it| self.arguments.get(it)) {
                values[position] = files::as_typed(argument_bytes(typed), &values[position]);
            }
        }
    }
}

/// Takes the stacks' items away. A stack that is named again gets a copy.
fn lend(all: &mut SecondaryMap<StackId, Items>, wanted: &[StackId]) -> SmallVec<[Items; 2]> {
    let mut lent = SmallVec::<[Items; 2]>::new();
    for (index, &id) in wanted.iter().enumerate() {
        let earlier = wanted[..index].iter().position(|&it| it == id);
        lent.push(earlier.map_or_else(|| mem::take(&mut all[id]), |it| lent[it].clone()));
    }
    lent
}

impl Modules {
    fn apply(
        &mut self,
        invocation: &Invocation,
        stacks: &mut [Items],
        table: Option<TableId>,
        values: &[Value],
    ) -> Result<Value> {
        let (mut stacks, mut values) = (stacks.iter_mut(), values.iter());
        let mut table = table.map(|id| self.tables.entry(id).or_default());
        let mut generator = Some(&mut self.generator);
        let parameters = invocation.operation.row().parameters.iter();
        let mut arguments: SmallVec<[_; 4]> = parameters
            .filter_map(|parameter| match parameter.role {
                Role::Value { .. } => values.next().map(Argument::from),
                Role::Stack(_) => stacks.next().map(Argument::Stack),
                Role::Table(_) => table.take().map(Argument::Table),
                Role::Generator => generator.take().map(Argument::Generator),
            })
            .collect();
        invocation.operation.apply(&mut arguments)
    }
}
