//! A stack as the modules see it, whether the interpreter or compiled code keeps it.

use crate::Value;
use crate::value::Borrowed;

/// A *position* counts from the bottom, and must be less than the length.
pub trait List {
    fn length(&self) -> usize;
    fn item(&self, position: usize) -> Borrowed<'_>;
    fn set_item(&mut self, position: usize, item: Value);
    fn swap_items(&mut self, one: usize, other: usize);
    /// Replaces all the items.
    fn refill(&mut self, items: impl ExactSizeIterator<Item = Value>);
    fn fill_with_copies(&mut self, count: usize, item: &Value);
    fn copy_items_of(&mut self, source: &Self);

    fn all_items(&self) -> impl ExactSizeIterator<Item = Borrowed<'_>> + Clone {
        (0..self.length()).map(|position| self.item(position))
    }
}
