//! Puts the program in SSA form. Globals become locals that cross calls as arguments and results,
//! and [`repair`] then gives each assignment a value of its own.
//!
//! ```text
//! function step()                         function step(v0, v1) -> value
//!     %total = add(%total, %n)    =>          v2 = add(v0, v1)
//!     return                                  return v2
//! ```
//!
//! A pinned global is loaded and stored instead.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::repair;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::interfaces::{Interface, interfaces};
use crate::ir::ssa::{Block, Builder, Exit, Function, Operand, Operands, Program, Value};
use crate::ir::{self, Const, FunctionId, GlobalId, GlobalOp, Op, Phase, Transfer, Var};

pub fn run(program: ir::Program) -> Program {
    let interfaces = &interfaces(&program, &CallGraph::new(&program));
    let functions = program.functions.iter().map(|(id, source)| {
        let mut function = Function { locals: source.locals.clone(), ..source.namesake() };
        function.blocks =
            source.blocks.values().map(|it| Block { cold: it.cold, ..Block::default() }).collect();
        let (code, locals) = (Builder::new(&mut function, Function::ENTRY), FxHashMap::default());
        Converter { program: &program, interfaces, id, code, locals }.function(source);
        repair::run(&mut function);
        function
    });
    let functions = functions.collect();
    Program { phase: Phase::Ssa, ..program.with_functions(functions) }
}

struct Converter<'a> {
    program: &'a ir::Program,
    interfaces: &'a SecondaryMap<FunctionId, Interface>,
    id: FunctionId,
    code: Builder<'a>,
    /// The local that stands for each global.
    locals: FxHashMap<GlobalId, Value>,
}

fn vars(globals: &[GlobalId]) -> impl Iterator<Item = Var> {
    globals.iter().map(|&global| Var::Global(global))
}

impl Converter<'_> {
    fn function(&mut self, source: &ir::Function) {
        let Interface { inputs, outputs } = &self.interfaces[self.id];
        let output_types = outputs.iter().map(|&global| self.program.globals[global].repr);
        self.code.function.results = source.results.iter().copied().chain(output_types).collect();
        for var in source.params.iter().copied().chain(vars(inputs)) {
            let local = self.local(var);
            match self.id {
                Program::ENTRY => {
                    self.code.copy(local, Const::zero(self.program.repr(source, var)));
                }
                _ => self.code.function.params.push(local),
            }
        }
        for (id, block) in &source.blocks {
            self.code.block = id;
            for inst in &block.insts {
                self.code.site = inst.site;
                self.instruction(inst.op, &inst.args, &inst.results);
            }
            self.exit(&block.exit);
        }
    }

    fn local(&mut self, var: Var) -> Value {
        match var {
            Var::Local(local) => local,
            Var::Global(global) => *self
                .locals
                .entry(global)
                .or_insert_with(|| self.code.function.add_local(self.program.globals[global].repr)),
        }
    }

    fn pinned(&self, var: Var) -> Option<GlobalId> {
        var.as_global().filter(|&global| self.program.globals[global].is_pinned)
    }

    fn instruction(&mut self, op: Op, args: &[ir::Operand], results: &[Var]) {
        if matches!(op, Op::Global(_, global) if self.program.globals[global].is_pinned) {
            return;
        }
        // Taking a string that is about to be replaced lets the runtime extend it in place.
        let is_read = |&var: &Var| args.contains(&var.into());
        let taken =
            results.first().copied().filter(|it| matches!(op, Op::Runtime(_)) && is_read(it));
        let args = self.operands(args, taken);
        let locals: Vec<_> = results.iter().map(|&var| self.local(var)).collect();
        self.code.emit(op, &args, &locals);
        for (&var, local) in results.iter().zip(locals) {
            if let Some(global) = self.pinned(var) {
                let store = if taken == Some(var) { GlobalOp::Put } else { GlobalOp::Store };
                self.code.emit(Op::Global(store, global), &[local.into()], &[]);
            }
        }
    }

    fn operands(&mut self, args: &[ir::Operand], taken: Option<Var>) -> Operands {
        let mut operands = Operands::new();
        for (index, &arg) in args.iter().enumerate() {
            operands.push(match arg {
                ir::Operand::Const(constant) => constant.into(),
                ir::Operand::Var(var) | ir::Operand::Move(var) => {
                    let local = self.local(var);
                    if let Some(global) = self.pinned(var).filter(|_| !args[..index].contains(&arg))
                    {
                        let load = if taken == Some(var) { GlobalOp::Take } else { GlobalOp::Load };
                        self.code.emit(Op::Global(load, global), &[], &[local]);
                    }
                    Operand::Var(local)
                }
            });
        }
        operands
    }

    fn exit(&mut self, exit: &ir::Exit) {
        self.code.site = exit.site;
        let with = |globals| exit.args.iter().copied().chain(vars(globals).map(Into::into));
        if let Some(callee) = exit.callee() {
            let Interface { inputs, outputs } = &self.interfaces[callee];
            let results: Vec<_> = exit.results.iter().copied().chain(vars(outputs)).collect();
            self.instruction(Op::Call(callee), &with(inputs).collect::<Vec<_>>(), &results);
            return self.code.jump(exit.targets[0]);
        }
        let outputs = &self.interfaces[self.id].outputs;
        let passed = if exit.transfer == Transfer::Return { &outputs[..] } else { &[] };
        let args = self.operands(&with(passed).collect::<Vec<_>>(), None);
        let converted = Exit::new(exit.transfer.clone(), &args, &exit.targets, exit.site);
        self.code.function.blocks[self.code.block].exit = Exit { reason: exit.reason, ..converted };
    }
}
