//! Named stacks. Generated code pushes and pops inline, and calls these for the rest.

#![allow(unsafe_code)]

mod array;
mod list;

use alloc::vec;
use core::mem::{self, ManuallyDrop};
use core::ptr;
use core::sync::atomic::{AtomicUsize, Ordering};

use self::array::{move_beyond, move_past, resize, slide_down};
use crate::format::{self, Sink};
use crate::layout;
use crate::{Borrowed, Text};

/// Growing either doubles this or more, or takes back over half of it.
const FIRST_CAPACITY: usize = 2 * layout::stack::LEAST_GROWTH;

static CREATED_COUNT: AtomicUsize = AtomicUsize::new(0);

/// A stack's descriptor, which starts as zeros but for `name` and `uniform_tag`.
///
/// Payloads and tags are parallel arrays, bottom first, so an item takes nine bytes.
#[repr(C)]
pub struct Stack {
    pub(crate) payloads: *mut u64,
    pub(crate) tags: *mut u8,
    pub(crate) capacity: usize,
    /// Often stale, since generated code keeps it in a register. It is true once published.
    pub(crate) depth: usize,
    /// From 1, or 0 until it is created.
    pub(crate) creation_order: usize,
    pub(crate) name: ManuallyDrop<Text>,
    /// The tag at every position, vacant ones included, so that generated code need not store it.
    /// Whatever stores another tag sets this to 0.
    pub(crate) uniform_tag: u64,
    /// How many positions of each allocation lie below the bottom item.
    pub(crate) abandoned: usize,
}

/// The true number of items on the stack that is passed with it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Depth(usize);

impl Stack {
    pub(super) fn create(&mut self) {
        if self.creation_order == 0 {
            self.creation_order = CREATED_COUNT.fetch_add(1, Ordering::Relaxed) + 1;
        }
    }

    /// How many positions each array has.
    fn room(&self) -> usize {
        self.capacity + self.abandoned
    }

    /// Adds room, and keeps what is at every position that it has.
    pub(super) fn grow(&mut self) {
        let is_half_abandoned = self.abandoned > self.capacity;
        let room = if is_half_abandoned { self.room() } else { 2 * self.room() };
        self.resize(room.max(FIRST_CAPACITY), self.capacity);
    }

    /// Gives memory back, if it has far more than its items need.
    pub(super) fn trim(&mut self, depth: Depth) {
        if layout::stack::is_wasteful(self.room(), depth.0) {
            self.resize((2 * depth.0).max(FIRST_CAPACITY), depth.0);
        }
    }

    /// Takes back the abandoned positions, and makes the capacity `new`. It keeps what is at the
    /// first `kept` positions, which must be within both the old capacity and the new.
    fn resize(&mut self, new: usize, kept: usize) {
        let (old, abandoned) = (self.room(), mem::take(&mut self.abandoned));
        // SAFETY: only this function allocates the arrays, with `old` elements each.
        unsafe {
            self.payloads = resize(slide_down(self.payloads, kept, abandoned), old, new);
            self.tags = resize(slide_down(self.tags, kept, abandoned), old, new);
            if self.uniform_tag != 0 && new > old {
                self.tags.add(old).write_bytes(self.uniform_tag as u8, new - old);
            }
        }
        self.capacity = new;
    }

    /// Gives up the references of all its items.
    pub(super) fn release_items(&self, depth: Depth) {
        if !self.has_counted_items(depth) {
            return;
        }
        // SAFETY: the stack owns its items, and its caller treats it as empty from now on.
        self.items(depth).for_each(|item| drop(unsafe { item.assume_owned() }));
    }

    /// Moves the item that has `above` items over it to the top. It shifts whichever side of the
    /// item is shorter, so that a stack serves as a queue in constant time.
    pub(super) fn raise(&mut self, depth: Depth, above: usize) {
        let Some(position) = depth.0.checked_sub(above + 1) else { return };
        // SAFETY: both arrays hold `depth` items, and the second case first makes room for another.
        unsafe {
            if above <= position {
                move_past(self.payloads.add(position), above);
                move_past(self.tags.add(position), above);
                return;
            }
            if depth.0 == self.capacity {
                self.grow();
            }
            self.payloads = move_beyond(self.payloads, position, depth.0);
            self.tags = move_beyond(self.tags, position, depth.0);
        }
        self.capacity -= 1;
        self.abandoned += 1;
    }

    /// Moves the items from `start` on to the bottom, whose positions are vacant.
    pub(super) fn lower(&mut self, start: usize, depth: Depth) {
        let count = depth.0.saturating_sub(start);
        // SAFETY: both arrays have `depth` positions.
        unsafe {
            ptr::copy(self.payloads.add(depth.0 - count), self.payloads, count);
            ptr::copy(self.tags.add(depth.0 - count), self.tags, count);
        }
    }

    pub(super) fn items(&self, depth: Depth) -> impl Iterator<Item = Borrowed<'_>> {
        self.items_from(0, depth)
    }

    pub(super) fn items_from(
        &self,
        start: usize,
        depth: Depth,
    ) -> impl Iterator<Item = Borrowed<'_>> {
        // SAFETY: both arrays hold `depth` items, which the stack keeps alive.
        (start..depth.0)
            .map(|at| unsafe { Borrowed::from_words(*self.tags.add(at), *self.payloads.add(at)) })
    }
}

/// Writes those that have been created, in that order.
pub(super) fn write_created<'a>(sink: &mut dyn Sink, stacks: impl IntoIterator<Item = &'a Stack>) {
    let mut by_order = vec![None; CREATED_COUNT.load(Ordering::Relaxed)];
    for stack in stacks {
        if let Some(slot) = stack.creation_order.checked_sub(1).and_then(|at| by_order.get_mut(at))
        {
            *slot = Some(stack);
        }
    }
    let created = by_order.into_iter().flatten();
    format::write_stacks(sink, created.map(|it| (it.name.as_str(), it.items(Depth(it.depth)))));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Value;
    use crate::layout::tag;
    use crate::modules::List;

    /// A stack of integers, pushed as generated code pushes them: without their tags.
    fn stack_of(name: &str, depth: usize) -> Stack {
        let mut stack = Stack { depth, uniform_tag: tag::INT.into(), ..Stack::named(name) };
        for position in 0..depth {
            if position == stack.capacity {
                stack.grow();
            }
            // SAFETY: the position is below the capacity.
            unsafe { stack.payloads.add(position).write(position as u64) };
        }
        stack
    }

    #[test]
    fn growing_keeps_the_items_and_fills_in_a_uniform_tag() {
        let stack = stack_of("s", 1000);
        assert!(stack.items(Depth(1000)).map(|item| item.clone()).eq((0..1000).map(Value::Int)));
    }

    #[test]
    fn raising_from_either_half_matches_a_list_and_keeps_the_storage_small() {
        let (mut stack, mut list) = (stack_of("s", 50), Vec::from_iter(0..50));
        for round in 0..5000 {
            let position = round * round % 50 / (1 + round % 3);
            stack.raise(Depth(50), 49 - position);
            list[position..].rotate_left(1);
        }
        assert!(stack.items(Depth(50)).map(|it| it.clone()).eq(list.into_iter().map(Value::Int)));
        assert!(stack.room() <= 200);
    }

    #[test]
    fn a_queue_that_is_drained_and_refilled_stays_small() {
        let mut queue = stack_of("q", 0);
        for _ in 0..100 {
            queue.fill_with_copies(49, &Value::Int(1));
            (1..=49).rev().for_each(|depth| queue.raise(Depth(depth), depth - 1));
            queue.depth = 0;
        }
        assert!(queue.room() <= 200);
    }

    #[test]
    fn large_storage_is_given_back_and_the_items_are_kept() {
        let count = 2 * layout::stack::KEPT_ROOM;
        let mut stack = stack_of("s", count);
        stack.raise(Depth(count), count - 1);
        stack.trim(Depth(count / 2));
        assert!(stack.room() >= count);
        stack.trim(Depth(3));
        assert_eq!(stack.room(), FIRST_CAPACITY);
        assert!(stack.items(Depth(3)).map(|item| item.clone()).eq((1..4).map(Value::Int)));

        let mut stack = stack_of("s", count);
        stack.fill_with_copies(3, &Value::Int(7));
        assert_eq!(stack.room(), FIRST_CAPACITY);
    }

    #[test]
    fn stacks_print_in_order_of_first_creation() {
        let mut stacks = [stack_of("late", 4), stack_of("never", 0), stack_of("early", 0)];
        for index in [2, 0, 2] {
            stacks[index].create();
        }
        stacks[0].raise(Depth(4), 2);
        let mut text = String::new();
        write_created(&mut text, &stacks);
        assert_eq!(text, "{'early': [], 'late': [0, 2, 3, 1]}");
    }
}
