//! The text form of the IR.
//!
//! Locals are `v0`, `v1`, …, globals `%name` and stacks `$name`. A variable that holds a machine
//! number has its type beside it wherever it is written.

use std::fmt::{self, Write as _};

use super::{
    Condition, Const, Exit, FaultId, Function, Inst, ItemOp, Op, Operand, Orders, Program, Repr,
    Site, StackOp, Transfer, Var,
};
use crate::source::Sources;

/// A program in text form, with each source line above its instructions.
pub struct Listing<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
}

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, function) in &self.program.functions {
            if id != Program::ENTRY {
                writeln!(f)?;
            }
            self.function(f, function)?;
        }
        Ok(())
    }
}

impl Listing<'_> {
    fn function(&self, f: &mut fmt::Formatter<'_>, function: &Function) -> fmt::Result {
        let names = Names { program: self.program, function };
        write!(f, "function {}({})", function.name, names.definitions(&function.params))?;
        if !function.results.is_empty() {
            write!(f, " -> {}", join(function.results.iter().map(snake_case)))?;
        }
        writeln!(f)?;
        let mut shown = None;
        for (id, block) in &function.blocks {
            writeln!(f, "{id}{}:", if block.cold { " cold" } else { "" })?;
            for inst in &block.insts {
                self.source_line(f, inst.site, &mut shown)?;
                writeln!(f, "    {}", names.inst(inst))?;
            }
            if !block.exit.args.is_empty() || block.exit.callee().is_some() {
                self.source_line(f, block.exit.site, &mut shown)?;
            }
            writeln!(f, "    {}", names.exit(&block.exit))?;
        }
        Ok(())
    }

    fn source_line(
        &self,
        f: &mut fmt::Formatter,
        site: Site,
        shown: &mut Option<Site>,
    ) -> fmt::Result {
        if shown.replace(site) == Some(site) {
            return Ok(());
        }
        let location = self.program.sites[site];
        writeln!(f, "    ; {}: {}", location.line, self.sources.line_text(location).trim())
    }
}

/// Spells out the parts of one function.
pub struct Names<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
}

impl Names<'_> {
    fn inst(&self, inst: &Inst) -> String {
        let args = self.operands(&inst.args);
        let text = match inst.op {
            Op::Copy => args,
            Op::Share => format!("share {args}"),
            Op::Line => "line".to_owned(),
            Op::Drop { .. } => format!("drop {args}"),
            Op::Runtime(routine) => format!("{}({args})", routine.name()),
            Op::Int(op) => format!("int.{} {args}", snake_case(op)),
            Op::Load(width) => format!("load.{} {args}", snake_case(width)),
            Op::Checked(op) => format!("checked.{} {args}", snake_case(op)),
            Op::Float(op) => format!("float.{} {args}", snake_case(op)),
            Op::Select | Op::IntToFloat | Op::FloatToInt | Op::TextLength | Op::TextKey => {
                format!("{} {args}", snake_case(inst.op))
            }
            Op::Test(test) => format!("test {}", self.condition(test, &inst.args)),
            Op::Check(test, fault) => {
                format!("check {} else {}", self.condition(test, &inst.args), self.class(fault))
            }
            Op::Stack(StackOp::RequireSelected(fault)) => {
                format!("stack.require_selected {args} else {}", self.class(fault))
            }
            Op::Stack(StackOp::RequireItem(fault)) => {
                let args = self.operands(&inst.args[..2]);
                format!("stack.require_item {args} else {}", self.class(fault))
            }
            Op::Stack(op) => format!("stack.{} {args}", snake_case(op)),
            Op::Item(op @ (ItemOp::LoadDepth | ItemOp::StoreDepth)) => {
                format!("{} {args}", snake_case(op))
            }
            Op::Item(op) => format!("item.{} {args}", snake_case(op)),
        };
        self.assignment(&inst.results, text)
    }

    fn exit(&self, exit: &Exit) -> String {
        let args = self.operands(&exit.args);
        let targets = join(exit.targets.iter().map(ToString::to_string));
        let text = match &exit.transfer {
            Transfer::Jump => format!("jump {targets}"),
            Transfer::Branch(test) => {
                format!("if {}: {targets}", self.condition(*test, &exit.args))
            }
            Transfer::Switch(cases) => format!("switch {args} in {cases:?}: {targets}"),
            Transfer::Call(callee) => {
                format!("call {}({args}), then {targets}", self.program.functions[*callee].name)
            }
            Transfer::Return => format!("return {args}").trim_end().to_owned(),
            Transfer::Unreachable => "unreachable".to_owned(),
        };
        self.assignment(&exit.results, text)
    }

    fn assignment(&self, results: &[Var], text: String) -> String {
        if results.is_empty() { text } else { format!("{} = {text}", self.definitions(results)) }
    }

    fn condition(&self, condition: Condition, args: &[Operand]) -> String {
        let arg = |index: usize| self.operand(args[index]);
        let compare = |how: &str, orders| format!("{how} {} {} {}", arg(0), symbol(orders), arg(1));
        match condition {
            Condition::Int(orders) => compare("int", orders),
            Condition::Float(orders) => compare("float", orders),
            Condition::Below => compare("unsigned", Orders::LESS),
            Condition::Values(routine, orders) => compare(routine.name(), orders),
            Condition::Outcome(orders) => format!("{} was {}", arg(0), symbol(orders)),
            Condition::Is(kinds) => format!("{} is {kinds}", arg(0)),
        }
    }

    fn class(&self, fault: FaultId) -> &'static str {
        self.program.constants.fault(fault).class.name()
    }

    fn definitions(&self, vars: &[Var]) -> String {
        join(vars.iter().map(|&var| match self.program.repr(self.function, var) {
            Repr::Value => self.var(var),
            repr => format!("{}: {}", self.var(var), snake_case(repr)),
        }))
    }

    fn operands(&self, operands: &[Operand]) -> String {
        join(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Move(var) if self.program.repr(self.function, var) == Repr::Value => {
                format!("move {}", self.var(var))
            }
            Operand::Var(var) | Operand::Move(var) => self.var(var),
            Operand::Const(Const::Blob) => "&blob".to_owned(),
            Operand::Const(Const::Address(global)) => format!("&{}", self.var(Var::Global(global))),
            Operand::Const(Const::None) => "none".to_owned(),
            Operand::Const(Const::Bool(truth)) => truth.to_string(),
            Operand::Const(Const::Int(int)) => int.to_string(),
            Operand::Const(Const::Float(bits)) => format!("{:?}", f64::from_bits(bits)),
            Operand::Const(Const::Text(text)) => format!("{:?}", self.program.constants.text(text)),
            Operand::Const(Const::Stack(stack)) => format!("${}", self.program.stacks[stack].name),
        }
    }

    pub fn var(&self, var: Var) -> String {
        match var {
            Var::Global(global) => format!("%{}", self.program.globals[global].name),
            Var::Local(local) if self.function.locals[local].in_frame => format!("frame.{local}"),
            Var::Local(local) => local.to_string(),
        }
    }
}

fn symbol(orders: Orders) -> &'static str {
    match orders {
        Orders::LESS => "<",
        Orders::EQUAL => "==",
        Orders::GREATER => ">",
        Orders::AT_MOST => "<=",
        Orders::AT_LEAST => ">=",
        Orders::UNEQUAL => "<>",
        _ => "<=>",
    }
}

fn join(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}

/// The name of a variant, as the text form spells it.
fn snake_case(variant: impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        let separator = if letter.is_uppercase() && !name.is_empty() { "_" } else { "" };
        let _ = write!(name, "{separator}{}", letter.to_ascii_lowercase());
    }
    name
}
