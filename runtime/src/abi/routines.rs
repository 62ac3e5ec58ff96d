//! The table of routines. One that fails reports the error at its site and never returns.

#![allow(unsafe_code)]

use core::cmp::Ordering;
use core::{mem, ptr};

use dashu_int::IBig;

use super::image::{self, Fault, SiteIndex};
use super::operand::{LentText, Operand, Returned};
use super::operations::with_module_routines;
use super::python::{Blob, Home, PROGRAM, Switches, Variable, Word};
use super::siblings::with_sibling_routines;
use super::stack::{self, Depth, Stack};
use super::table::{Passed, Signature, Type, routines};
use super::{concat, native_stack};
use crate::arithmetic::{self, Operator};
use crate::compare::order_bits;
use crate::fault::Circumstances;
use crate::io::buffer::Writer;
use crate::io::{self, log, output};
use crate::layout::TOO_WIDE;
use crate::modules::operations::with_operations;
use crate::number::{float, ratio};
use crate::platform::{called_by_generated_code, libm};
use crate::{Object, Result, Value, compare, format, parse, process, strings};

/// A macro, so that each operator gets a slow path of its own and links no other's.
macro_rules! operate {
    ($operator:ident, $site:ident, $left:ident, $right:ident) => {{
        let quick = Operator::$operator.apply_quickly(&$left.get(), &$right.get());
        match quick {
            Some(result) => scalar_result($left, $right, result.into()),
            None => out_of_line($left, $right, $site, |left, right| {
                Operator::$operator.apply_generally(left, right).map(Returned::from)
            }),
        }
    }};
}

with_operations! { with_module_routines! {
    Add add[site](x: Operand, y: Operand) -> Returned { operate!(Add, site, x, y) }
    Subtract subtract[site](x: Operand, y: Operand) -> Returned { operate!(Subtract, site, x, y) }
    Multiply multiply[site](x: Operand, y: Operand) -> Returned { operate!(Multiply, site, x, y) }
    Divide divide[site](x: Operand, y: Operand) -> Returned { operate!(Divide, site, x, y) }
    Modulo modulo[site](x: Operand, y: Operand) -> Returned { operate!(Modulo, site, x, y) }
    Power power[site](x: Operand, y: Operand) -> Returned { operate!(Power, site, x, y) }
    /// Python's `%` on the bits of two floats. The divisor is not zero.
    FloatModulo float_modulo(dividend: u64, divisor: u64) -> u64 {
        float::modulo(f64::from_bits(dividend), f64::from_bits(divisor)).to_bits()
    }
    /// The C library's `pow` on the bits of two floats.
    FloatPower float_power(base: u64, exponent: u64) -> u64 {
        libm::pow(f64::from_bits(base), f64::from_bits(exponent)).to_bits()
    }

    /// The bits of the quotient of two integers, rounded once. The divisor is not zero.
    Ratio ratio(dividend: i64, divisor: i64) -> u64 { ratio::of_small(dividend, divisor).to_bits() }

    /// The integer that has these two words.
    FromWide from_wide[site](low: u64, high: i64) -> Returned {
        site.enter();
        Value::from(IBig::from(wide(low, high))).into()
    }
    /// The bits of the nearest float to it.
    WideToFloat wide_to_float(low: u64, high: i64) -> u64 { (wide(low, high) as f64).to_bits() }
    /// Of a big integer. See [`TOO_WIDE`].
    HighWord high_word(x: Operand) -> i64 { as_wide(&x).map_or(TOO_WIDE, |it| (it >> 64) as i64) }
    LowWord low_word(x: Operand) -> u64 { as_wide(&x).unwrap_or(0) as u64 }
    Reciprocal reciprocal(divisor: u64) -> u64 { arithmetic::reciprocal(divisor) }

    /// Gives `LESS`, `EQUAL`, `GREATER` or 0, as do the next two.
    Compare compare[site](x: Operand, y: Operand) -> u64 { order(site, x, y, compare::compare) }
    CompareLoosely compare_loosely[site](x: Operand, y: Operand) -> u64 {
        order(site, x, y, compare::compare_loosely)
    }
    CompareStrings compare_strings[site](x: Operand, y: Operand) -> u64 {
        order_bits(site.attempt(|| compare::compare_strings(&x.get(), &y.get())))
    }
    /// Takes no Python object, and nor does the next, so that neither has any effect.
    Equal equal(x: Operand, y: Operand) -> u64 { compare::equal_natively(&x.get(), &y.get()).into() }
    Truth truth(x: Operand) -> u64 { x.get().truth().into() }

    /// A moved string that has no other reference grows in place.
    Concat concat[site](left: Operand, right: Operand) -> Returned {
        concat::append(left, right, site)
    }
    Length length[site](x: Operand) -> i64 { site.attempt(|| strings::length(&x.get())) }
    Size size[site](x: Operand) -> i64 { site.attempt(|| strings::size(&x.get())) }
    Index index[site](x: Operand) -> i64 { site.attempt(|| x.get().to_index()) }

    Print print[site](x: Operand) { print_ended(site, &x, None, output::print_generally) }
    PrintLine print_line[site](x: Operand) {
        print_ended(site, &x, Some(b'\n'), output::print_generally);
    }
    /// Takes only a string or a small integer, as does the next, and so links far less.
    PrintPlain print_plain[site](x: Operand) { print_plainly(site, x, None) }
    PrintPlainLine print_plain_line[site](x: Operand) { print_plainly(site, x, Some(b'\n')) }
    ReadLine read_line[site]() -> Returned { site.attempt(io::read_line).into() }
    /// The number that a line of input spells, or else the line.
    ReadNumber read_number[site](line: Operand) -> Returned {
        site.enter();
        parse::number_or_text(line.into_value()).into()
    }
    /// The program's argument of this index from 0, or None.
    Argument argument[site](index: usize) -> Returned {
        site.enter();
        image::argument(index).into()
    }
    /// What to use as a path in place of `x`, which is in the register of this argument.
    AsTyped as_typed[site](index: usize, x: Operand) -> Returned {
        site.enter();
        image::as_typed(index, &x.get()).into()
    }
    /// The integer that a string such as `-0x1f` spells.
    BigConstant big_constant[site](literal: Operand) -> Returned {
        site.enter();
        parse::parse_hexadecimal(text_of(&literal.get())).unwrap_or_default().into()
    }
    Wait wait[site](hundredths: Operand) { site.attempt(|| io::wait(&hundredths.get())) }
    /// Never returns.
    Exit exit[site](status: u64) {
        site.enter();
        process::exit(status as u8)
    }
    /// Never returns. `depth` matters only to the template.
    Raise raise[site](fault: Fault, value: Operand, stack: Option<&Stack>, depth: usize) {
        site.enter();
        let stack = stack.map_or("", |stack| &stack.name);
        fault.raise(Circumstances { value: &value.get(), stack, depth })
    }
    /// How many nested calls there is room for.
    CallLimit call_limit() -> usize { native_stack::call_limit() }

    /// Adds a reference to a value of any kind.
    Retain retain(x: Operand) { x.retain() }
    /// Gives up a reference to a value of any kind, moved or not.
    Release release(x: Operand) { drop(x.assume_moved()) }
    /// Frees a counted value whose count has just been taken to 0.
    Destroy destroy(x: Operand) { x.destroy() }

    /// Records its place in the order of creation, the first time. It does not empty the stack.
    CreateStack create_stack[_site](stack: &mut Stack) { stack.create() }
    /// Makes room in a full stack, which may move both arrays.
    GrowStack grow_stack[site](stack: &mut Stack) {
        site.enter();
        stack.grow();
    }
    /// Releases its items, and leaves the descriptor as it is.
    ClearStack clear_stack(stack: &Stack, depth: Depth) { stack.release_items(depth) }
    /// Gives back room that it is far from needing, which may move both arrays.
    TrimStack trim_stack[site](stack: &mut Stack, depth: Depth) {
        site.enter();
        stack.trim(depth);
    }
    /// Moves the item that has `above` items over it to the top.
    RaiseItem raise_item[site](stack: &mut Stack, depth: Depth, above: usize) {
        site.enter();
        stack.raise(depth, above);
    }
    JoinStack join_stack[site](stack: &Stack, depth: Depth, separator: Operand) -> Returned {
        site.enter();
        strings::join(stack.items(depth), text_of(&separator.get())).into()
    }
    PrintStack print_stack[site](stack: &Stack, depth: Depth) {
        site.attempt(|| io::print_with(|sink| format::write_list(sink, stack.items(depth))));
    }
    /// Prints every stack that has been created. Their `depth` fields must be up to date.
    PrintStacks print_stacks[site]() {
        image::with_stacks(|stacks| {
            site.attempt(|| io::print_with(|sink| stack::write_created(sink, stacks)));
        });
    }

    StartLog start_log[_site]() { log::start() }
    LogInstruction log_instruction[site](text: Operand) {
        site.attempt(|| log::instruction(text_of(&text.get())));
    }
    LogNote log_note[site](text: Operand) { site.attempt(|| log::note(text_of(&text.get()))) }
    WriteLog write_log[site]() { site.attempt(log::write) }

    /// Like the next three, it tells the runtime where state that modules may reach is kept.
    BindSwitches bind_switches(flags: Word, interrupt_printing: Word, selection: Word) {
        PROGRAM.with(|it| it.switches = Some(Switches { flags, interrupt_printing, selection }));
    }
    BindRegister bind_register(home: Home, marker: Word) {
        PROGRAM.with(|it| it.registers.push(Variable { home, marker }));
    }
    BindImmutable bind_immutable(home: Home, marker: Word) {
        PROGRAM.with(|it| it.immutables.push(Variable { home, marker }));
    }
    BindStack bind_stack(marker: Word) { PROGRAM.with(|it| it.named.push(marker)) }
    /// Does nothing if Python is running.
    StartPython start_python[site](bridge: Blob, manifest: Operand) {
        site.attempt(|| PROGRAM.with(|it| it.start_python(bridge, text_of(&manifest.get()))));
    }
    /// Sets the site for `AskPython`, whose one call serves every line.
    EnterSite enter_site[site]() { site.enter() }
    /// Gives an [`Answer`](crate::python::Answer). All bound state must be shared or published.
    AskPython ask_python(request: usize, x: Operand) -> u64 {
        PROGRAM.with(|it| it.serve(request, &x.get())) as u64
    }
    /// `PrintStacks`, with those that modules have added.
    PrintAllStacks print_all_stacks[site]() {
        site.attempt(|| io::print_with(|sink| PROGRAM.with(|it| it.write_stacks(sink))));
    }
    /// Has the keeper refer to the value if that is a Python object, and otherwise to nothing.
    KeepObject keep_object(keeper: &mut Option<Object>, x: Operand) {
        *keeper = if let Value::Object(object) = &*x.get() { Some(object.clone()) } else { None };
    }
    /// Counts a reference that nothing owns, if the value is a Python object. The next takes it off.
    PinObject pin_object(x: Operand) {
        if matches!(*x.get(), Value::Object(_)) {
            x.retain();
        }
    }
    UnpinObject unpin_object(x: Operand) {
        if matches!(*x.get(), Value::Object(_)) {
            // SAFETY: `PinObject` has counted this reference.
            drop(unsafe { x.get().assume_owned() });
        }
    }
    ObjectEqual object_equal[site](x: Operand, y: Operand) -> u64 {
        site.enter();
        compare::equal(&x.get(), &y.get()).into()
    }
    ObjectTruth object_truth[site](x: Operand) -> u64 {
        site.enter();
        x.get().truth().into()
    }
}}

impl From<Operator> for Routine {
    fn from(operator: Operator) -> Self {
        match operator {
            Operator::Add => Self::Add,
            Operator::Subtract => Self::Subtract,
            Operator::Multiply => Self::Multiply,
            Operator::Divide => Self::Divide,
            Operator::Modulo => Self::Modulo,
            Operator::Power => Self::Power,
        }
    }
}

/// Ends a quick case, whose operands are scalars and need not be tested for a reference to release.
#[inline(always)]
fn scalar_result<T>(left: Operand, right: Operand, result: T) -> T {
    mem::forget((left, right));
    result
}

called_by_generated_code! {
    /// The general case of a routine, kept apart so that its quick cases need no stack frame.
    #[inline(never)]
    fn out_of_line<T>(
        left: Operand,
        right: Operand,
        site: SiteIndex,
        operation: impl FnOnce(Value, &Value) -> Result<T>,
    ) -> T {
        site.attempt(|| operation(left.into_value(), &right.into_value()))
    }
}

#[inline(always)]
fn order(
    site: SiteIndex,
    left: Operand,
    right: Operand,
    generally: impl FnOnce(&Value, &Value) -> Result<Option<Ordering>>,
) -> u64 {
    let quick = match (&*left.get(), &*right.get()) {
        (Value::Int(left), Value::Int(right)) => Some(left.partial_cmp(right)),
        (Value::Float(left), Value::Float(right)) => Some(left.partial_cmp(right)),
        _ => None,
    };
    match quick {
        Some(order) => scalar_result(left, right, order_bits(order)),
        None => {
            out_of_line(left, right, site, |left, right| generally(&left, right).map(order_bits))
        }
    }
}

#[inline(always)]
fn print_ended(
    site: SiteIndex,
    operand: &Operand,
    ending: Option<u8>,
    slowly: impl FnOnce(&Value, Option<u8>) -> Result<()>,
) {
    // SAFETY: a compiled program runs on one thread, and no routine is called while another prints.
    let mut writer = unsafe { Writer::unlocked() };
    if !output::print_quickly(&mut writer, &operand.get(), ending) {
        site.attempt(|| slowly(&operand.get(), ending));
    }
}

/// It links no code to free any other kind than a string.
#[inline(always)]
fn print_plainly(site: SiteIndex, mut operand: Operand, ending: Option<u8>) {
    print_ended(site, &operand, ending, output::print_plainly);
    if let Some(text) = operand.moved_text() {
        // SAFETY: the operand owns this reference, and is then forgotten.
        unsafe { ptr::drop_in_place(text) };
    }
    mem::forget(operand);
}

fn wide(low: u64, high: i64) -> i128 {
    i128::from(high) << 64 | i128::from(low)
}

fn as_wide(operand: &Operand) -> Option<i128> {
    match &*operand.get() {
        Value::Big(big) => big.as_ibig().try_into().ok(),
        _ => None,
    }
}

/// The content of an operand that the compiler always makes a string.
fn text_of(value: &Value) -> &str {
    match value {
        Value::Text(text) => text,
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn signatures_follow_the_table() {
        let signature = |takes_site, params, result| Signature { takes_site, params, result };
        assert_eq!(Routine::Add.signature(), signature(true, &[Type::Value; 2], Some(Type::Value)));
        assert_eq!(Routine::ClearStack.signature(), signature(false, &[Type::Int; 2], None));
        assert_eq!(Routine::PrintLine.symbol(), "vertigo_print_line");
        let set = signature(true, &[Type::Int, Type::Value, Type::Value], None);
        assert_eq!(Routine::from(Operation::TableSet).signature(), set);
    }

    #[test]
    fn every_routine_takes_all_but_its_site_in_registers() {
        for routine in Routine::ALL {
            let Signature { params, .. } = routine.signature();
            let pairs = params.iter().filter(|&&param| param == Type::Value).count();
            assert!(params.len() + pairs <= 6, "{routine:?}");
        }
    }
}
