//! The rows of Vertigo's tables, as topics.

use vertigo_runtime::modules::Module;

use super::instructions::{
    Form, INSTRUCTIONS, LOGIC_OPERATIONS, MATH_OPERATIONS, Operation, REGISTERS, usage,
};
use crate::lang::{Topic, TopicKind};

pub fn topics() -> Vec<Topic> {
    let instruction = |it: &Form| Topic::instruction(it.mnemonic, &[it.operands], it.summary);
    let mut topics = Vec::from_iter(INSTRUCTIONS.iter().map(instruction));
    let math = |it| operation("MATH", it, "left right");
    topics.extend(MATH_OPERATIONS.iter().map(math));
    topics.extend(LOGIC_OPERATIONS.iter().map(|it| operation("OPS", it, &it.values())));
    topics.extend(REGISTERS.iter().map(|it| Topic {
        kind: TopicKind::Register,
        ..Topic::instruction(it.name, &[""], it.summary)
    }));
    topics.extend(Module::ALL.iter().flat_map(|&module| of_module(module)));
    topics
}

fn operation<T>(instruction: &str, operation: &Operation<T>, values: &str) -> Topic {
    let (name, operands) =
        (format!("{instruction} {}", operation.name), format!("destination {values}"));
    Topic {
        kind: TopicKind::Operation,
        ..Topic::instruction(&name, &[&operands], operation.summary)
    }
}

/// The module's instruction, and then its operations.
fn of_module(module: Module) -> Vec<Topic> {
    let needs = format!("It needs `IMPORT {}`.", module.name());
    let mut topics: Vec<Topic> = Vec::new();
    for operation in module.operations() {
        let row = operation.row();
        let name = format!("{} {}", module.instruction(), row.name);
        // The row with an optional operand comes second, and describes both forms.
        topics.pop_if(|it| it.name == name);
        let (usages, summary) = (vec![usage(operation)], format!("{} {needs}", row.summary));
        topics.push(Topic { kind: TopicKind::Operation, name, usages, summary });
    }
    let names = Vec::from_iter(topics.iter().map(|it| format!("`{}`", it.last_word())));
    let summary = format!("{} {needs} Its operations are {}.", module.summary(), names.join(", "));
    let instruction = Topic::instruction(module.instruction(), &["operation ..."], &summary);
    topics.insert(0, Topic { kind: TopicKind::Module(module.name()), ..instruction });
    topics
}
