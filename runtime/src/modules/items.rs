//! A stack's items as the interpreter keeps them.

use alloc::collections::{VecDeque, vec_deque};

use super::List;
use crate::Value;
use crate::layout::stack::is_wasteful;
use crate::value::Borrowed;

/// Either end is cheap to take from, since a stack may serve as a queue. Removing items gives large
/// memory back. A *position* counts from the bottom.
#[derive(Clone, Default)]
pub struct Items(VecDeque<Value>);

impl Items {
    pub fn iter(&self) -> vec_deque::Iter<'_, Value> {
        self.0.iter()
    }

    #[inline]
    pub fn push(&mut self, item: Value) {
        self.0.push_back(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Value> {
        let item = self.0.pop_back();
        self.trim_for(self.0.len());
        item
    }

    pub fn insert(&mut self, position: usize, item: Value) {
        self.0.insert(position, item);
    }

    pub fn remove(&mut self, position: usize) -> Value {
        let item = self.0.remove(position).expect("the position is less than the length");
        self.trim_for(self.0.len());
        item
    }

    /// Moves an item to the top.
    pub fn raise(&mut self, position: usize) {
        let item = self.remove(position);
        self.push(item);
    }

    pub fn clear(&mut self) {
        self.empty_for(0);
    }

    fn empty_for(&mut self, count: usize) {
        self.0.clear();
        self.trim_for(count);
    }

    #[inline]
    fn trim_for(&mut self, count: usize) {
        if is_wasteful(self.0.capacity(), count) {
            self.0.shrink_to(2 * count);
        }
    }
}

impl List for Items {
    #[inline]
    fn length(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn item(&self, position: usize) -> Borrowed<'_> {
        (&self.0[position]).into()
    }

    fn set_item(&mut self, position: usize, item: Value) {
        self.0[position] = item;
    }

    #[inline]
    fn swap_items(&mut self, one: usize, other: usize) {
        self.0.swap(one, other);
    }

    fn refill(&mut self, items: impl ExactSizeIterator<Item = Value>) {
        self.empty_for(items.len());
        self.0.extend(items);
    }

    fn fill_with_copies(&mut self, count: usize, item: &Value) {
        self.empty_for(count);
        self.0.resize(count, item.clone());
    }

    fn copy_items_of(&mut self, source: &Self) {
        self.refill(source.iter().cloned());
    }
}

#[test]
fn each_way_of_emptying_gives_large_memory_back() {
    use crate::layout::stack::KEPT_ROOM;

    let ways: [fn(&mut Items); 4] = [
        Items::clear,
        |items| while items.pop().is_some() {},
        |items| items.fill_with_copies(1, &Value::None),
        |items| items.copy_items_of(&Items::default()),
    ];
    for empty in ways {
        let mut items = Items::default();
        items.fill_with_copies(2 * KEPT_ROOM, &Value::Int(1));
        empty(&mut items);
        assert!(items.0.capacity() <= KEPT_ROOM);
    }
}
