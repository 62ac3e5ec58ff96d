//! `array`: a stack's items by their index, and all of them at once.

use alloc::format;
use alloc::vec::Vec;
use core::cmp::Ordering;

use super::failure::attainable;
use super::wording::{Counted, Given};
use super::{List, Outcome, refuse};
use crate::compare::compare;
use crate::number::integer::Whole;
use crate::{Error, ErrorClass, Result, Value, describe};

#[inline]
pub fn index(value: &Value) -> Result<Whole<'_>> {
    Whole::of(value).ok_or_else(|| {
        Error::new(
            ErrorClass::Type,
            format!("an index must be an integer, not {}", describe(value)),
        )
    })
}

/// Where an index leads among so many elements. A negative one counts from the end.
#[inline]
pub fn locate(index: i64, length: usize) -> Option<usize> {
    let position = if index < 0 { index + length as i64 } else { index };
    usize::try_from(position).ok().filter(|&position| position < length)
}

#[inline]
pub fn position(index: Whole, depth: usize) -> Result<usize> {
    locate(index.saturated(), depth).ok_or_else(|| no_item(index, depth))
}

#[cold]
fn no_item(index: Whole, depth: usize) -> Error {
    let (index, items) = (Given(index), Counted(depth, "item"));
    Error::new(
        ErrorClass::Index,
        format!("there is no item at index {index}: the stack has {items}"),
    )
}

pub fn get(stack: &impl List, index: Whole) -> Outcome {
    Ok(stack.item(position(index, stack.length())?).clone())
}

pub fn set(stack: &mut impl List, index: Whole, value: &Value) -> Outcome<()> {
    stack.set_item(position(index, stack.length())?, value.clone());
    Ok(())
}

#[inline]
pub fn fill(stack: &mut impl List, count: Whole, value: &Value) -> Outcome<()> {
    let Ok(count) = usize::try_from(count.saturated()) else {
        return refuse!(Value, "needs a count of 0 or more, not {}", Given(count));
    };
    stack.fill_with_copies(attainable(Some(count))?, value);
    Ok(())
}

pub fn sort(stack: &mut impl List) -> Outcome<()> {
    // Equal integers cannot be told apart, so they need no stable sort.
    let integers: Option<Vec<i64>> = stack.all_items().map(|item| item.as_int()).collect();
    if let Some(mut integers) = integers {
        integers.sort_unstable();
        stack.refill(integers.into_iter().map(Value::Int));
        return Ok(());
    }
    let mut items = Vec::from_iter(stack.all_items().map(|item| item.clone()));
    require_order(&items)?;
    items.sort_by(|left, right| {
        match (left, right) {
            (Value::Float(left), Value::Float(right)) => left.partial_cmp(right),
            (Value::Text(left), Value::Text(right)) => left.partial_cmp(right),
            _ => compare(left, right).ok().flatten(),
        }
        .unwrap_or(Ordering::Equal)
    });
    stack.refill(items.into_iter());
    Ok(())
}

/// There is at least one item.
fn require_order(items: &[Value]) -> Outcome<()> {
    let is_text = |item: &Value| matches!(item, Value::Text(_));
    if let Some(item) = items.iter().find(|it| !it.is_number() && !is_text(it)) {
        refuse!(Type, "needs numbers or strings, but the stack has {}", describe(item))
    } else if let Some(other) = items.iter().find(|it| is_text(it) != is_text(&items[0])) {
        let [one, other] = [&items[0], other].map(describe);
        refuse!(Type, "needs all numbers or all strings, but the stack has {one} and {other}")
    } else if items.iter().any(|it| matches!(it, Value::Float(float) if float.is_nan())) {
        refuse!(Value, "cannot put NaN in order")
    } else {
        Ok(())
    }
}

pub fn reverse(stack: &mut impl List) -> Outcome<()> {
    let length = stack.length();
    (0..length / 2).for_each(|position| stack.swap_items(position, length - 1 - position));
    Ok(())
}

#[inline]
pub fn copy<L: List>(stack: &mut L, source: &L) -> Outcome<()> {
    stack.copy_items_of(source);
    Ok(())
}
