//! The named stacks, and which of them is selected.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use vertigo_runtime::fault::{Circumstances, expand};
use vertigo_runtime::modules::{Items, List};
use vertigo_runtime::{Error, Result, Value};

use super::raise;
use crate::lang::shared::trace;
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{Stack, StackId};

pub struct Stacks {
    /// The program's, and then those that Python modules add.
    names: PrimaryMap<StackId, String>,
    pub items: SecondaryMap<StackId, Items>,
    exists: SecondaryMap<StackId, bool>,
    creation_order: Vec<StackId>,
    pub selected: Option<StackId>,
}

impl Stacks {
    pub fn new(declared: &PrimaryMap<StackId, Stack>) -> Self {
        let mut stacks = Self {
            names: declared.values().map(|stack| stack.name.clone()).collect(),
            items: SecondaryMap::new(),
            exists: SecondaryMap::new(),
            creation_order: Vec::new(),
            selected: None,
        };
        for (id, _) in declared.iter().filter(|(_, stack)| stack.built_in) {
            stacks.create(id);
        }
        stacks
    }

    pub fn add(&mut self, name: &str) -> StackId {
        self.names.push(name.to_owned())
    }

    pub fn create(&mut self, id: StackId) {
        self.items[id].clear();
        self.ensure_exists(id);
    }

    /// From 1, or 0 until the stack has been created.
    pub fn place_in_creation_order(&self, id: StackId) -> usize {
        self.creation_order.iter().position(|&it| it == id).map_or(0, |index| index + 1)
    }

    pub fn ensure_exists(&mut self, id: StackId) {
        if !std::mem::replace(&mut self.exists[id], true) {
            self.creation_order.push(id);
        }
    }

    pub fn remove(&mut self, id: StackId) {
        self.exists[id] = false;
        self.creation_order.retain(|&it| it != id);
    }

    pub fn select(&mut self, id: StackId) -> Result<()> {
        if !self.exists[id] {
            return Err(raise(faults::selection_before_new(&self.names[id])));
        }
        self.selected = Some(id);
        Ok(())
    }

    /// `None` until the stack has been created.
    pub fn depth(&self, id: StackId) -> Option<usize> {
        self.exists[id].then(|| self.items[id].length())
    }

    pub fn in_creation_order(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = &Value>)> {
        self.creation_order.iter().map(|&id| (self.names[id].as_str(), self.items[id].iter()))
    }

    /// The selected stack as a trace shows it.
    pub fn summary(&self) -> String {
        let summary =
            |id| format!("{} {}", self.names[id], trace::list(self.items[id].iter().cloned()));
        self.selected.map(summary).unwrap_or_default()
    }

    #[inline]
    pub fn current(&mut self, wanted: StackUse) -> Result<&mut Items> {
        let id = self.selected.ok_or_else(|| raise(faults::no_stack(wanted)))?;
        Ok(&mut self.items[id])
    }

    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        self.current(StackUse::Push)?.push(value);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self, wanted: StackUse) -> Result<Value> {
        self.current(wanted)?.pop().ok_or_else(|| self.too_short(wanted, &Value::None))
    }

    /// The current stack, and the position in it of the item that has `above` items above it.
    #[inline]
    pub fn find(&mut self, above: i64, wanted: StackUse) -> Result<(&mut Items, usize)> {
        self.find_described(above, wanted, &Value::None)
    }

    /// The same for the operand of `PICK` or `PPICK`.
    pub fn find_index(&mut self, index: &Value) -> Result<(&mut Items, usize)> {
        self.find_described(index.to_index()?, StackUse::Pick, index)
    }

    #[inline]
    pub fn peek(&mut self, above: i64, wanted: StackUse) -> Result<Value> {
        let (items, position) = self.find(above, wanted)?;
        Ok(items.item(position).clone())
    }

    /// Makes each exchange of two items in turn. They are counted from the one that has `above`
    /// items above it.
    #[inline]
    pub fn shuffle(&mut self, above: i64, wanted: StackUse, swaps: &[[usize; 2]]) -> Result<()> {
        let (items, lowest) = self.find(above, wanted)?;
        swaps.iter().for_each(|[one, other]| items.swap_items(lowest + one, lowest + other));
        Ok(())
    }

    #[inline]
    fn find_described(
        &mut self,
        above: i64,
        wanted: StackUse,
        index: &Value,
    ) -> Result<(&mut Items, usize)> {
        match self.current(wanted)?.length().checked_sub(above as usize + 1) {
            Some(position) => Ok((self.current(wanted)?, position)),
            None => Err(self.too_short(wanted, index)),
        }
    }

    #[cold]
    fn too_short(&self, wanted: StackUse, value: &Value) -> Error {
        let fault = faults::too_few_items(wanted);
        let (stack, depth) =
            self.selected.map_or(("", 0), |id| (&self.names[id], self.items[id].length()));
        expand(fault.class, &fault.template, Circumstances { value, stack, depth })
    }
}
