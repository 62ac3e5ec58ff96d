//! The text form of the IR.
//!
//! Locals are `v0`, `v1`, …, globals `%name` and stacks `$name`. A variable that holds a machine
//! number has its type beside it wherever it is written.

use std::fmt::{self, Write as _};

use super::any::{Exit, Function, Inst, Operand, Program};
use super::{
    Condition, Const, FaultId, GlobalId, ItemOp, Memory, Op, Orders, Repr, Site, StackId, StackOp,
    Transfer, Var, Variable, routines,
};
use crate::source::Sources;

/// A program in text form, with each source line above its instructions.
pub struct Listing<'a, V> {
    pub program: &'a Program<V>,
    pub sources: &'a Sources,
}

impl<V: Variable> fmt::Display for Listing<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (id, function) in &self.program.functions {
            if id != Program::<V>::ENTRY {
                writeln!(f)?;
            }
            self.function(f, function)?;
        }
        Ok(())
    }
}

impl<V: Variable> Listing<'_, V> {
    fn function(&self, f: &mut fmt::Formatter<'_>, function: &Function<V>) -> fmt::Result {
        let names = Names { program: self.program, function };
        write!(f, "function {}({})", function.name, names.definitions(&function.params))?;
        if !function.results.is_empty() {
            write!(f, " -> {}", join(function.results.iter().map(snake_case)))?;
        }
        writeln!(f)?;
        let mut shown = None;
        for (id, block) in &function.blocks {
            write!(f, "{id}")?;
            if !block.params.is_empty() {
                write!(f, "({})", names.definitions(&block.params))?;
            }
            let marks = [(block.cold, " cold"), (block.spare, " spare")];
            writeln!(f, "{}:", String::from_iter(marks.map(|it| if it.0 { it.1 } else { "" })))?;
            for inst in &block.insts {
                self.source_line(f, inst.site, &mut shown)?;
                writeln!(f, "    {}", names.inst(inst))?;
            }
            if !matches!(block.exit.transfer, Transfer::Jump | Transfer::Unreachable) {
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
pub struct Names<'a, V> {
    pub program: &'a Program<V>,
    pub function: &'a Function<V>,
}

impl<V: Variable> Names<'_, V> {
    pub fn inst(&self, inst: &Inst<V>) -> String {
        let args = self.operands(&inst.args);
        let text = match inst.op {
            Op::Copy => args,
            Op::Line | Op::Drop | Op::Assume | Op::Guard => {
                format!("{} {args}", snake_case(inst.op))
            }
            Op::Call(callee) => format!("call {}({args})", self.program.functions[callee].name),
            Op::Runtime(routine) => format!("{}({args})", routine.name()),
            Op::Invoke { routine, rarely } => {
                format!("invoke{} {}({args})", if rarely { ".rarely" } else { "" }, routine.name())
            }
            Op::Library(routine) => format!("libm.{} {args}", routines::library_name(routine)),
            Op::Int(op) => format!("int.{} {args}", snake_case(op)),
            Op::Exact(op) => format!("exact.{} {args}", snake_case(op)),
            Op::Checked(op) => format!("checked.{} {args}", snake_case(op)),
            Op::Float(op) => format!("float.{} {args}", snake_case(op)),
            Op::Convert(op) => format!("{} {args}", snake_case(op)),
            Op::Order(repr) => format!("{}.order {args}", snake_case(repr)),
            Op::Load(width, memory) => {
                format!("load.{} {}", snake_case(width), self.place(memory, &inst.args))
            }
            Op::Store(width, memory) => {
                let (place, value) = (self.place(memory, &inst.args), self.operand(inst.args[3]));
                format!("store.{} {place}, {value}", snake_case(width))
            }
            Op::MovePair(width) => format!("move_pair.{} {args}", snake_case(width)),
            Op::Global(op, global) => format!("{} {} {args}", snake_case(op), self.global(global)),
            Op::Test(test) => format!("test {}", self.condition(test, &inst.args)),
            Op::Select(test) => {
                let choices = self.operands(&inst.args[test.arity()..]);
                format!("select {}: {choices}", self.condition(test, &inst.args))
            }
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
        let guard = inst.guard.map(|it| format!(" after {}", self.var(it))).unwrap_or_default();
        self.assignment(&inst.results, text.trim_end()) + &guard
    }

    pub fn exit(&self, exit: &Exit<V>) -> String {
        let args = self.operands(&exit.args);
        let targets = join(exit.targets.iter().map(ToString::to_string));
        let text = match &exit.transfer {
            Transfer::Jump if args.is_empty() => format!("jump {targets}"),
            Transfer::Jump => format!("jump {targets}({args})"),
            Transfer::Branch(test) => {
                format!("if {}: {targets}", self.condition(*test, &exit.args))
            }
            Transfer::Switch(cases) => format!("switch {args} in {cases:?}: {targets}"),
            Transfer::Call(callee) => {
                format!("call {}({args}), then {targets}", self.program.functions[*callee].name)
            }
            Transfer::Return => format!("return {args}"),
            Transfer::Unreachable => "unreachable".to_owned(),
        };
        self.assignment(&exit.results, text.trim_end())
    }

    /// The kind of memory, and then the base, any index and any offset.
    fn place(&self, memory: Memory, args: &[Operand<V>]) -> String {
        let of = |stack: Option<StackId>| stack.map_or(String::new(), |it| self.stack(it));
        let region = match memory {
            Memory::Global(_) | Memory::Descriptor(_) | Memory::Uniformity(_) => String::new(),
            Memory::Payloads(stack) => format!("payloads{}", of(stack)),
            Memory::Tags(stack) => format!("tags{}", of(stack)),
            Memory::Counts | Memory::Heap => snake_case(memory),
        };
        let mut place = format!("{region}[{}", self.operand(args[0]));
        if args[1].as_int() != Some(0) {
            let _ = write!(place, ", {}", self.operand(args[1]));
        }
        if let Some(offset) = args[2].as_int().filter(|&it| it != 0) {
            let _ = write!(place, " {offset:+}");
        }
        place + "]"
    }

    fn assignment(&self, results: &[V], text: &str) -> String {
        if results.is_empty() {
            text.to_owned()
        } else {
            format!("{} = {text}", self.definitions(results))
        }
    }

    fn condition(&self, condition: Condition, args: &[Operand<V>]) -> String {
        let arg = |index: usize| self.operand(args[index]);
        let compare = |how: &str, orders| format!("{how} {} {} {}", arg(0), symbol(orders), arg(1));
        match condition {
            Condition::Int(orders) => compare("int", orders),
            Condition::Float(orders) => compare("float", orders),
            Condition::Below => compare("unsigned", Orders::LESS),
            Condition::Fits(op) => format!("{} {}, {} fits", snake_case(op), arg(0), arg(1)),
            Condition::Outcome(orders) => format!("{} was {}", arg(0), symbol(orders)),
            Condition::Is(kinds) => format!("{} is {kinds}", arg(0)),
        }
    }

    fn class(&self, fault: FaultId) -> &'static str {
        self.program.constants.fault(fault).class.name()
    }

    fn definitions(&self, vars: &[V]) -> String {
        join(vars.iter().map(|&var| match self.program.repr(self.function, var) {
            Repr::Value | Repr::Guard => self.var(var),
            repr => format!("{}: {}", self.var(var), snake_case(repr)),
        }))
    }

    fn operands(&self, operands: &[Operand<V>]) -> String {
        join(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn operand(&self, operand: Operand<V>) -> String {
        match operand {
            Operand::Var(var) => self.var(var),
            Operand::Move(var) => format!("move {}", self.var(var)),
            Operand::Const(Const::Fault(fault)) => format!("&{}", self.class(fault)),
            Operand::Const(Const::Characters) => "&characters".to_owned(),
            Operand::Const(Const::Blob) => "&blob".to_owned(),
            Operand::Const(Const::Address(global)) => format!("&{}", self.global(global)),
            Operand::Const(Const::None) => "none".to_owned(),
            Operand::Const(Const::Bool(truth)) => truth.to_string(),
            Operand::Const(Const::Int(int)) => int.to_string(),
            Operand::Const(Const::Float(bits)) => format!("{:?}", f64::from_bits(bits)),
            Operand::Const(Const::Text(text)) => format!("{:?}", self.program.constants.text(text)),
            Operand::Const(Const::TextAddress(text)) => {
                format!("&{:?}", self.program.constants.text(text))
            }
            Operand::Const(Const::Stack(stack)) => self.stack(stack),
        }
    }

    pub fn var(&self, var: V) -> String {
        match var.into() {
            Var::Global(global) => self.global(global),
            Var::Local(local) => local.to_string(),
        }
    }

    fn global(&self, global: GlobalId) -> String {
        format!("%{}", self.program.globals[global].name)
    }

    fn stack(&self, stack: StackId) -> String {
        format!("${}", self.program.stacks[stack].name)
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
