//! A program's state as modules reach it, whether the program is compiled or interpreted.

use vertigo_python_interface::{Access, Datum, Slot, State};

use super::crossing::{Loan, receive};
use crate::{Value, parse};

/// The state of a program that is waiting for Python.
///
/// Stacks are numbered as in the manifest, and then in the order in which they are added. A
/// `position` counts from the bottom, and is always within the stack.
pub trait Host {
    /// `None` until the slot is declared.
    fn read(&self, slot: Slot) -> Option<Value>;
    /// Declares the slot too.
    fn write(&mut self, slot: Slot, value: Value);
    fn argument(&self, index: usize) -> Value;

    fn selected(&self) -> Option<usize>;
    fn select(&mut self, stack: Option<usize>);
    /// Numbers a stack that the program does not name. It has yet to be created.
    fn add_stack(&mut self, name: &str) -> usize;
    fn create_stack(&mut self, stack: usize);
    /// The stack is empty, and is not the current one.
    fn remove_stack(&mut self, stack: usize);
    /// From 1, or 0 until the stack is created.
    fn creation_order(&self, stack: usize) -> usize;

    fn depth(&self, stack: usize) -> usize;
    fn item(&self, stack: usize, position: usize) -> Value;
    fn replace(&mut self, stack: usize, position: usize, item: Value);
    /// The position may also be the one above the top.
    fn insert(&mut self, stack: usize, position: usize, item: Value);
    fn remove(&mut self, stack: usize, position: usize) -> Value;
}

/// A host while it serves the bridge.
pub struct Visited<'h, H> {
    host: &'h mut H,
    loan: Loan,
}

impl<'h, H: Host> Visited<'h, H> {
    pub fn new(host: &'h mut H) -> Self {
        Self { host, loan: Loan::default() }
    }
}

impl<H: Host> State for Visited<'_, H> {
    #[inline]
    fn access(&mut self, access: &Access) -> Datum<'_> {
        let Self { host, loan } = self;
        let count = |count: usize| Datum::Int(count as i64);
        match *access {
            Access::Read(slot) => return host.read(slot).map_or(Datum::Absent, |it| loan.lend(it)),
            Access::Argument(index) => return loan.lend(host.argument(index)),
            Access::Number(word) => {
                return parse::parse_number(word.get()).map_or(Datum::Absent, |it| loan.lend(it));
            }
            Access::Selected => return host.selected().map_or(Datum::Absent, count),
            Access::AddStack(name) => return count(host.add_stack(name.get())),
            Access::CreationOrder(stack) => return count(host.creation_order(stack)),
            Access::Depth(stack) => return count(host.depth(stack)),
            Access::Item { stack, index } => {
                let Some(at) = position(index, host.depth(stack)) else { return Datum::Absent };
                return loan.lend(host.item(stack, at));
            }
            Access::Remove { stack, index } => {
                let Some(at) = position(index, host.depth(stack)) else { return Datum::Absent };
                return loan.lend(host.remove(stack, at));
            }

            Access::Write(slot, value) => host.write(slot, receive(value)),
            Access::Select(stack) => host.select(Some(stack)),
            Access::Deselect => host.select(None),
            Access::CreateStack(stack) => host.create_stack(stack),
            Access::RemoveStack(stack) => host.remove_stack(stack),
            Access::Replace { stack, index, item } => {
                let Some(at) = position(index, host.depth(stack)) else { return Datum::Absent };
                host.replace(stack, at, receive(item));
            }
            Access::Insert { stack, index, item } => {
                let depth = host.depth(stack);
                let nearer_end = if index < 0 { 0 } else { depth };
                let at = position(index, depth).unwrap_or(nearer_end);
                host.insert(stack, at, receive(item));
            }
        }
        Datum::None
    }
}

/// Where a Python list of this length has the item of this index.
#[inline]
fn position(index: isize, length: usize) -> Option<usize> {
    let position = if index < 0 { length.checked_add_signed(index)? } else { index as usize };
    (position < length).then_some(position)
}
