//! `table`: values by key.

mod digest;
mod index;
mod storage;

pub use self::storage::Table;
use super::{List, Outcome, refuse};
use crate::{Value, describe};

#[inline(always)]
fn usable(key: &Value) -> Outcome<&Value> {
    match key {
        Value::Float(float) if float.is_nan() => refuse!(Value, "cannot use NaN as a key"),
        _ => Ok(key),
    }
}

pub fn empty(table: &mut Table) -> Outcome<()> {
    table.clear();
    Ok(())
}

#[inline]
pub fn set(table: &mut Table, key: &Value, value: &Value) -> Outcome<()> {
    table.insert(usable(key)?, value.clone());
    Ok(())
}

pub fn delete(table: &mut Table, key: &Value) -> Outcome<()> {
    table.remove(usable(key)?);
    Ok(())
}

#[inline]
pub fn get(table: &Table, key: &Value) -> Outcome {
    match table.get(usable(key)?) {
        Some(value) => Ok(value.clone()),
        None => refuse!(Key, "has no default, and {} is not a key of the table", describe(key)),
    }
}

#[inline]
pub fn get_or(table: &Table, key: &Value, default: &Value) -> Outcome {
    Ok(table.get(usable(key)?).unwrap_or(default).clone())
}

#[inline]
pub fn has(table: &Table, key: &Value) -> Outcome<bool> {
    Ok(table.get(usable(key)?).is_some())
}

pub fn size(table: &Table) -> Outcome<i64> {
    Ok(table.size() as i64)
}

pub fn keys(stack: &mut impl List, table: &Table) -> Outcome<()> {
    let mut keys = table.keys();
    stack.refill((0..table.size()).map(|_| keys.next().cloned().unwrap_or_default()));
    Ok(())
}
