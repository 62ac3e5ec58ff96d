//! What is known about the stacks, and what using the selected one requires.

use cranelift_entity::EntityRef;

use super::fact::{Fact, Kinds};
use super::finding::Problem;
use super::instructions::Step;
use super::table::Join;
use crate::analysis::range::Range;
use crate::lang::vertigo::program::StackId;

/// How many of a stack's top items are followed.
pub const TOP: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub struct Stack<'p> {
    /// An integer, or absent until the stack has been created.
    pub depth: Fact<'p>,
    /// The top item first. Each fact holds if there is such an item.
    top: [Fact<'p>; TOP],
}

impl<'p> Stack<'p> {
    pub fn initial(exists: bool) -> Self {
        let depth = if exists { Fact::integer(Range::exactly(0)) } else { Fact::of(Kinds::ABSENT) };
        Self { depth, top: [Fact::IMPOSSIBLE; TOP] }
    }

    pub fn item(&self, above: i64) -> Fact<'p> {
        match self.depth.range.high > above.into() {
            true => self.top.get(above as usize).copied().unwrap_or(Fact::ANY),
            false => Fact::IMPOSSIBLE,
        }
    }

    pub fn push(&mut self, item: Fact<'p>) {
        self.top.rotate_right(1);
        self.top[0] = item;
        self.depth = Fact::integer(self.depth.range.at_least(0).plus(Range::exactly(1)));
    }

    pub fn pop(&mut self) {
        self.top = std::array::from_fn(|above| self.item(above as i64 + 1));
        self.depth = Fact::integer(self.depth.range.at_least(1).minus(Range::exactly(1)));
    }

    /// Moves the item that has `above` items above it to the top.
    pub fn raise(&mut self, above: Range) {
        match above.single().and_then(|above| usize::try_from(above).ok()) {
            Some(above) => {
                let item = self.item(above as i64);
                self.top[..=above.min(TOP - 1)].rotate_right(1);
                self.top[0] = item;
            }
            None => self.top = [Fact::ANY; TOP],
        }
    }
}

pub fn least_index(indices: Range) -> i64 {
    indices.low.try_into().unwrap_or(i64::MAX)
}

impl Join for Stack<'_> {
    const UNKNOWN: Self = Self {
        depth: Fact { range: Range::NATURAL, ..Fact::of(Kinds::INTEGER.union(Kinds::ABSENT)) },
        top: [Fact::ANY; TOP],
    };

    fn join(&mut self, other: &Self, widens: bool) {
        self.depth.join(&other.depth, widens);
        for (item, their) in self.top.iter_mut().zip(&other.top) {
            item.join(their, widens);
        }
    }
}

/// A bit for each stack that may be selected. All those that are not followed share one.
#[derive(Clone, Copy, PartialEq)]
pub struct Selection(pub u64);

impl Selection {
    pub const MOST_FOLLOWED: usize = 32;
    pub const NONE: Self = Self(1 << 63);

    pub fn of(stack: StackId) -> Self {
        Self(1 << stack.index().min(Self::MOST_FOLLOWED))
    }

    /// The indices of the stacks in a program that has `count`.
    pub fn indices(self, count: usize) -> impl Iterator<Item = usize> + Clone {
        (0..count.min(Self::MOST_FOLLOWED + 1)).filter(move |index| self.0 >> index & 1 == 1)
    }
}

impl<'p> Step<'_, 'p> {
    pub(super) fn require_created(&mut self, id: StackId) {
        if self.state.stacks.get(id.index()).depth.kinds == Kinds::ABSENT {
            self.fail(Problem::BeforeDeclaration("NEW"));
            self.state.stacks.set(id.index(), Stack::UNKNOWN);
        }
    }

    pub(super) fn select(&mut self, id: StackId) {
        self.require_created(id);
        self.state.set_selection(Selection::of(id));
    }

    /// Requires a selected stack, on which there are at least `needed` items.
    pub(super) fn require_items(&mut self, needed: i64) {
        if self.state.selection() == Selection::NONE {
            self.fail(Problem::NoStack);
            self.state.set_selection(Selection(u64::UNKNOWN));
        }
        let mut indices = self.selected();
        let depths = indices.clone().map(|index| self.state.stacks.get(index).depth.range);
        let depth = depths.fold(Range::EMPTY, Range::union);
        if !depth.is_empty() && depth.high < needed.into() {
            let stack = indices.next().filter(|_| indices.next().is_none()).map(StackId::new);
            self.fail(Problem::ShortStack { stack, needed, depth });
            self.change_stack(|stack| *stack = Stack::UNKNOWN);
        }
    }

    /// The item that has `above` items above it.
    pub(super) fn item(&mut self, above: i64) -> Fact<'p> {
        self.require_items(above.saturating_add(1));
        let items = self.selected().map(|index| self.state.stacks.get(index).item(above));
        Some(items.fold(Fact::IMPOSSIBLE, Fact::or))
            .filter(|item| !item.kinds.is_empty())
            .unwrap_or(Fact::ANY)
    }

    pub(super) fn push(&mut self, item: Fact<'p>) {
        self.require_items(0);
        self.change_stack(|stack| stack.push(item));
    }

    pub(super) fn pop(&mut self) -> Fact<'p> {
        let item = self.item(0);
        self.change_stack(Stack::pop);
        item
    }

    pub(super) fn raise(&mut self, above: Range) {
        self.require_items(least_index(above).saturating_add(1));
        self.change_stack(|stack| stack.raise(above));
    }

    /// If several stacks may be selected, each may also stay as it is.
    pub(super) fn change_stack(&mut self, change: impl Fn(&mut Stack<'p>)) {
        let is_certain = self.selected().count() == 1;
        for index in self.selected() {
            let before = self.state.stacks.get(index);
            let mut after = before;
            if before.depth.may_be(Kinds::INTEGER) {
                change(&mut after);
            }
            if !is_certain {
                after.join(&before, false);
            }
            self.state.stacks.set(index, after);
        }
    }

    /// A Python module may select a stack of its own, which counts as one that is not followed.
    fn selected(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let added = usize::from(self.program.imports_python());
        self.state.selection().indices(self.program.stacks.len() + added)
    }
}
