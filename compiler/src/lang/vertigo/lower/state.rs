//! The globals that hold the language's state, and the code that gives them their first values.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashSet;
use vertigo_runtime::abi::Routine;

use super::declarations::Declared;
use crate::ir::{self, Function, Inst, Operand, Repr, Site, Var};
use crate::lang::vertigo::program::{
    ImmutableId, Program, RegisterId, RegisterOrigin, StackId, TableId,
};

pub struct State {
    pub registers: PrimaryMap<RegisterId, Var>,
    pub immutables: PrimaryMap<ImmutableId, Var>,
    /// The address of a word for each table, which is the runtime's to use.
    pub tables: PrimaryMap<TableId, Operand>,
    /// The same for the state of the random numbers, once that is needed.
    generator: Option<Operand>,
    pub current_stack: Var,
    /// The outcome of the latest comparison, which stands for the three flags.
    pub comparison: Var,
    pub intpr: Var,
    /// For each declaration, a global that is 1 once it has run.
    has_run: BTreeMap<Declared, Var>,
    /// Those of them that are read.
    consulted: FxHashSet<Var>,
    /// The globals that hold integer literals of more than 64 bits, by their digits.
    big_literals: BTreeMap<String, Var>,
}

impl State {
    pub fn new(program: &Program, output: &mut ir::Program) -> Self {
        let stacks = program.stacks.values();
        output.stacks = stacks.map(|it| ir::Stack::new(&it.name)).collect();
        let current_stack = output.add_global(".stack", Repr::Int);
        output.selector = current_stack.as_global();
        let (registers, immutables) = (program.registers.values(), program.immutables.values());
        Self {
            registers: registers.map(|it| output.add_global(&it.name, Repr::Value)).collect(),
            immutables: immutables
                .map(|it| output.add_global(format!("+{it}"), Repr::Value))
                .collect(),
            tables: program
                .tables
                .values()
                .map(|it| output.add_slot(format!("table.{it}")))
                .collect(),
            generator: None,
            current_stack,
            comparison: output.add_global(".flags", Repr::Int),
            intpr: output.add_global(".intpr", Repr::Int),
            has_run: BTreeMap::new(),
            consulted: FxHashSet::default(),
            big_literals: BTreeMap::new(),
        }
    }

    /// The global to set when the declaration runs.
    pub fn marker(&mut self, declared: Declared, output: &mut ir::Program) -> Var {
        let name = format!(".declared{}", self.has_run.len());
        *self.has_run.entry(declared).or_insert_with(|| output.add_global(name, Repr::Int))
    }

    /// The same global, to be read.
    pub fn consult(&mut self, declared: Declared, output: &mut ir::Program) -> Var {
        let marker = self.marker(declared, output);
        self.consulted.insert(marker);
        marker
    }

    pub fn generator(&mut self, output: &mut ir::Program) -> Operand {
        *self.generator.get_or_insert_with(|| output.add_slot(".random"))
    }

    pub fn big_literal(&mut self, digits: String, output: &mut ir::Program) -> Operand {
        let name = format!(".big{}", self.big_literals.len());
        (*self.big_literals.entry(digits).or_insert_with(|| output.add_global(name, Repr::Value)))
            .into()
    }

    /// Puts the start-up code in place, and removes the marking of declarations that nothing tests.
    pub fn finish(self, program: &Program, output: &mut ir::Program) {
        let idle: FxHashSet<_> =
            self.has_run.values().filter(|it| !self.consulted.contains(it)).collect();
        for block in output.functions.values_mut().flat_map(|function| function.blocks.values_mut())
        {
            block.insts.retain(|inst| !inst.results.iter().any(|var| idle.contains(var)));
        }
        run_first(self.start_up(program, output), output);
    }

    fn start_up(&self, program: &Program, output: &mut ir::Program) -> Vec<Inst> {
        let site = Site::default();
        let mut insts = Vec::new();
        if program.keeps_log() {
            insts.push(Inst::new(Routine::StartLog, &[], &[], site));
        }
        for register in [RegisterId::CLI, RegisterId::LTM] {
            insts.push(Inst::copy(self.registers[register], 0, site));
        }
        for (id, register) in &program.registers {
            if let RegisterOrigin::Argument(index) = register.origin {
                let index = i64::try_from(index).unwrap_or(i64::MAX);
                insts.push(Inst::new(
                    Routine::Argument,
                    &[index.into()],
                    &[self.registers[id]],
                    site,
                ));
            }
        }
        for (digits, &global) in &self.big_literals {
            let digits = output.constants.add_text(digits);
            insts.push(Inst::new(Routine::BigConstant, &[digits.into()], &[global], site));
        }
        for (id, _) in program.stacks.iter().filter(|(_, stack)| stack.built_in) {
            insts.push(Inst::new(Routine::CreateStack, &[stack_operand(id)], &[], site));
        }
        insts
    }
}

pub fn run_first(insts: Vec<Inst>, output: &mut ir::Program) {
    output.functions[ir::Program::ENTRY].blocks[Function::ENTRY].insts.splice(..0, insts);
}

pub fn stack_operand(stack: StackId) -> Operand {
    ir::StackId::new(stack.index()).into()
}
