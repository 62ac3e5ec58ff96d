//! The run-time faults that the language defines, worded once for the interpreter and for
//! compiled code. [`vertigo_runtime::fault`] fills the holes in their templates.

use vertigo_runtime::ErrorClass;
use vertigo_runtime::modules::Module;

use super::instructions::module_of_instruction;
use super::program::{Container, Program, Register, RegisterOrigin};
use crate::ir::Fault;

/// What an instruction or an operand wants with the current stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackUse {
    /// `PUSH`, or a destination of `&`.
    Push,
    Pop,
    Dup,
    Drop,
    Swap,
    Rot,
    ReverseRot,
    /// `PICK` or `PPICK`.
    Pick,
    Clear,
    /// `@n`, as the number of items above it.
    Item(i64),
    /// `#`.
    Join,
    Dump,
}

impl StackUse {
    /// As it follows "cannot".
    fn attempt(self) -> String {
        let attempt = match self {
            Self::Push => "push",
            Self::Pop => "pop",
            Self::Dup => "duplicate the top item",
            Self::Drop => "drop the top item",
            Self::Swap => "swap the top two items",
            Self::Rot | Self::ReverseRot => "rotate the top three items",
            Self::Pick => "pick an item",
            Self::Clear => "clear the stack",
            Self::Item(0) => "read the top item",
            Self::Item(above) => return format!("read the item {above} below the top"),
            Self::Join => "join the stack's items",
            Self::Dump => "dump the stack",
        };
        attempt.to_owned()
    }
}

pub fn no_stack(wanted: StackUse) -> Fault {
    let class = match wanted {
        StackUse::Clear | StackUse::Rot | StackUse::ReverseRot => ErrorClass::Value,
        _ => ErrorClass::Lookup,
    };
    let attempt = wanted.attempt();
    Fault::new(
        class,
        format!("cannot {attempt}: no stack is selected; name one on a line of its own"),
    )
}

/// Takes the stack's name and depth and, for [`StackUse::Pick`], the index as its value.
pub fn too_few_items(wanted: StackUse) -> Fault {
    let class = match wanted {
        StackUse::Pop | StackUse::Dup | StackUse::Drop => ErrorClass::Value,
        _ => ErrorClass::Index,
    };
    let attempt = match wanted {
        StackUse::Pick => "pick the item at index {plain}".to_owned(),
        _ => wanted.attempt(),
    };
    Fault::new(class, format!("cannot {attempt}: stack '{{stack}}' has {{items}}"))
}

pub fn selection_before_new(stack: &str) -> Fault {
    Fault::new(ErrorClass::Lookup, format!("stack '{stack}' is selected before its NEW has run"))
}

/// For `$name`, where the name is a stack's and there is not yet a register of that name either.
pub fn size_before_new(stack: &str) -> Fault {
    Fault::new(ErrorClass::Name, format!("stack '{stack}' is measured before its NEW has run"))
}

pub fn missing_register(Register { name, origin }: &Register) -> Fault {
    match origin {
        RegisterOrigin::Added => not_added(ErrorClass::Name, "register", name),
        _ => Fault::new(
            ErrorClass::Name,
            format!("register '{name}' is used before its REG has run"),
        ),
    }
}

pub fn unknown_instruction(name: &str) -> Fault {
    let mut fault = not_added(ErrorClass::Syntax, "instruction", name);
    if let Some(module) = module_of_instruction(name).map(Module::name) {
        fault.template +=
            &format!("; the built-in one needs IMPORT {module}, and no {module}.py in its way");
    }
    fault
}

pub fn unknown_setting(name: &str) -> Fault {
    not_added(ErrorClass::Name, "setting", name)
}

fn not_added(class: ErrorClass, kind: &str, name: &str) -> Fault {
    Fault::new(class, format!("unknown {kind} '{name}': no module that has been imported adds it"))
}

pub fn immutable_before_im(immutable: &str) -> Fault {
    Fault::new(ErrorClass::Name, format!("immutable '+{immutable}' is used before it is defined"))
}

pub fn before_import(module: Module) -> Fault {
    let (instruction, name) = (module.instruction(), module.name());
    Fault::new(ErrorClass::Name, format!("{instruction} is used before IMPORT {name} has run"))
}

pub fn container_before_new(container: Container, program: &Program) -> Fault {
    let (kind, name, keyword) = match container {
        Container::Stack(id) => ("stack", &program.stacks[id].name, "NEW"),
        Container::Table(id) => ("table", &program.tables[id], "TABLE NEW"),
    };
    Fault::new(ErrorClass::Name, format!("{kind} '{name}' is used before its {keyword} has run"))
}

/// Takes the operand as its value.
pub fn unknown_interrupt(imports_python: bool) -> Fault {
    let known = if imports_python { "0, 1 and those that modules add" } else { "0 and 1" };
    Fault::new(ErrorClass::Lookup, format!("the interrupts are {known}, not {{value}}"))
}

/// Takes the content of `register`, `CLI` or `LTM`, as its value.
pub fn loop_register_not_a_number(register: &str) -> Fault {
    Fault::new(ErrorClass::Type, format!("a loop needs a number in {register}, not {{value}}"))
}

pub fn recursion() -> Fault {
    Fault::new(ErrorClass::Recursion, "calls are nested too deeply")
}

/// Not a fault, but the dump log's note on an `IM` that changed nothing.
pub fn ignored_im_note(immutable: &str) -> String {
    format!("Immutable +{immutable} already defined, skipping")
}
