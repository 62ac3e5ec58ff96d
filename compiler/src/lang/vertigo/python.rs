//! What a program that imports Python modules hands to the bridge when it starts Python.

use vertigo_runtime::{Value, format, layout};

use super::instructions::INSTRUCTIONS;
use super::program::{Module, Program, Request, RequestKind};

const FLAGS: [(&str, u64); 3] =
    [("equal", layout::EQUAL), ("greater", layout::GREATER), ("less", layout::LESS)];

/// The program's names, its modules' source and its requests, as a Python dict display.
pub fn manifest(program: &Program) -> String {
    let Program { dialect, python, .. } = program;
    let modules = program.built_in_imports().map(|module| module.instruction());
    let built_in = INSTRUCTIONS.iter().map(|form| form.mnemonic).chain(modules);
    let local_imports =
        python.local_imports.iter().map(|(name, it)| format!("{}: {}", string(name), module(it)));
    let package_data = python.package_data.iter().map(|(path, bytes)| {
        let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        let digits: String = digits.filter_map(|it| char::from_digit(it.into(), 16)).collect();
        format!("{}: '{digits}'", string(path))
    });
    let labels = python
        .labels
        .iter()
        .map(|(name, at)| format!("({}, {}): {}", at.file.as_u32(), string(name), at.line));
    dict(
        [
            ("ignores_case", boolean(dialect.names_ignore_case)),
            ("has_booleans", boolean(dialect.has_booleans)),
            ("newline_escape", boolean(dialect.newline_escape)),
            ("bare_words_are_strings", boolean(dialect.bare_words_are_strings)),
            ("join_separator", string(dialect.join_separator)),
            ("top_index", dialect.top_index.to_string()),
            ("built_in", list(built_in.map(string))),
            ("flags", list(FLAGS.map(|(name, bit)| list([string(name), bit.to_string()])))),
            ("registers", list(program.registers.values().map(|it| string(&it.name)))),
            ("immutables", list(program.immutables.values().map(|it| string(&format!("+{it}"))))),
            ("stacks", list(program.stacks.values().map(|it| string(&it.name)))),
            ("labels", dict(labels)),
            ("modules", list(python.modules.iter().map(module))),
            ("local_imports", dict(local_imports)),
            ("package_data", dict(package_data)),
            ("requests", list(python.requests.values().map(request))),
        ]
        .map(|(key, value)| format!("{}: {value}", string(key))),
    )
}

fn module(module: &Module) -> String {
    list([string(&module.path), string(&module.source)])
}

/// Its kind, its file's number and its subject.
fn request(request: &Request) -> String {
    let (kind, subject) = match &request.kind {
        RequestKind::Import(module) => ("import", module.to_string()),
        RequestKind::Instruction(words) => ("instruction", list(words.iter().map(|it| string(it)))),
        RequestKind::Interrupt => ("interrupt", string("")),
        RequestKind::Setting(name) => ("setting", string(name)),
    };
    list([string(kind), request.file.as_u32().to_string(), subject])
}

fn boolean(truth: bool) -> String {
    format::repr(&Value::Bool(truth))
}

fn string(text: &str) -> String {
    format::repr(&text.into())
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", joined(items))
}

fn dict(entries: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", joined(entries))
}

fn joined(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}
