//! What Rotawheel programs need beyond the common library: their forms of input and output.

mod drawing;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::time::Duration;

use crate::format::{Sink, write_value};
use crate::{ErrorClass, Result, Value, io, platform};

/// A real with more digits than this before its point is printed with an exponent.
const MOST_WHOLE_DIGITS: usize = 6;

pub fn print_cell(cell: &Value) -> Result<()> {
    io::print_with(|sink| {
        write_cell(sink, cell);
        sink.put(" \n");
    })
}

pub fn print_arguments(arguments: impl Iterator<Item: Borrow<Value>>) -> Result<()> {
    io::print_with(|sink| {
        for argument in arguments {
            write_cell(sink, argument.borrow());
            sink.put(" ");
        }
        sink.put("\n\n");
    })
}

pub fn draw_values(cells: impl Iterator<Item: Borrow<Value>>, cursor: usize) -> Result<()> {
    let labels: Vec<_> = cells.map(|cell| shown(cell.borrow())).collect();
    if labels.is_empty() {
        return io::print_str("no variables\n");
    }
    let labels: Vec<_> = labels.iter().map(String::as_str).collect();
    io::print_with(|sink| {
        drawing::draw(sink, &labels, cursor);
        ["[", &labels.join(" "), "]\n"].into_iter().for_each(|part| sink.put(part));
    })
}

/// `mnemonics` has a line for each instruction.
pub fn draw_code(mnemonics: &str, running: usize) -> Result<()> {
    let labels: Vec<_> = mnemonics.split_terminator('\n').collect();
    io::print_with(|sink| drawing::draw(sink, &labels, running))
}

/// The next line without the white space around it, as an integer if it spells one.
pub fn read_answer() -> Result<Value> {
    match io::read_line() {
        Ok(Value::Text(line)) => {
            let answer = line.trim_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
            Ok(answer.parse().map_or_else(|_| answer.into(), Value::Int))
        }
        Err(error) if error.class() == ErrorClass::Eof => Ok("".into()),
        other => other,
    }
}

pub fn pause(milliseconds: i64) -> Result<()> {
    io::flush()?;
    if milliseconds > 0 {
        platform::sleep(Duration::from_millis(milliseconds as u64));
    }
    Ok(())
}

fn shown(cell: &Value) -> String {
    let mut text = String::new();
    write_cell(&mut text, cell);
    text
}

fn write_cell(sink: &mut dyn Sink, cell: &Value) {
    let Value::Float(_) = cell else { return write_value(sink, cell) };
    // The common form differs only in its `.0`, and in turning to an exponent later.
    let mut common = String::new();
    write_value(&mut common, cell);
    let (sign, magnitude) = common.split_at(usize::from(common.starts_with('-')));
    match magnitude.split_once('.') {
        Some((whole, fraction)) if whole.len() > MOST_WHOLE_DIGITS => {
            let digits = format!("{}.{}{fraction}", &whole[..1], &whole[1..]);
            let digits = digits.trim_end_matches('0').trim_end_matches('.');
            sink.put(&format!("{sign}{digits}e+{:02}", whole.len() - 1));
        }
        _ => sink.put(common.strip_suffix(".0").unwrap_or(&common)),
    }
}

#[test]
fn a_real_has_an_exponent_outside_a_narrow_range() {
    for (real, text) in [
        (3.4, "3.4"),
        (-0.0, "-0"),
        (0.0001, "0.0001"),
        (2.5e-5, "2.5e-05"),
        (999999.5, "999999.5"),
        (1e6, "1e+06"),
        (-1234567.25, "-1.23456725e+06"),
        (9e18, "9e+18"),
    ] {
        assert_eq!(shown(&Value::Float(real)), text);
    }
}
