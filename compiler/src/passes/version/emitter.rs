//! Writes the fast code of one step, and keeps track of where the variables are.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::context::{Context, Holding, Place, Shape};
use super::guesses::Guesses;
use super::regions::Region;
use crate::analysis::facts::{Fact, Facts, State};
use crate::ir::{BlockId, Builder, Condition, Kinds, LocalId, Op, Operand, Program, Repr, Var};

/// One way through a step.
#[derive(Clone)]
pub struct Path {
    /// The block that it has got to, which has no exit yet.
    pub block: BlockId,
    pub context: Context,
    /// The kind to try first in a value that may be of several. Paths that stick to one kind get
    /// the versions that there is room for.
    pub prefers: Option<Kinds>,
    /// Whether it is some choice other than the first.
    pub is_detour: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    /// The next step, in fast code if that is in the region.
    Step(BlockId),
    /// This step, in general code.
    Resume(BlockId),
}

pub struct Emitter<'a, 's> {
    pub program: &'a Program,
    pub facts: &'a Facts,
    pub region: &'a Region<'a>,
    pub guesses: &'a Guesses,
    /// The facts at the start of `step`.
    pub state: &'a mut State<'s>,
    pub step: BlockId,
    pub code: Builder<'a>,
    pub context: Context,
    pub prefers: Option<Kinds>,
    pub is_detour: bool,
    /// The paths that have left the step.
    pub finished: Vec<(Path, Destination)>,
    pub locals: FxHashMap<(Var, Shape), Var>,
    /// The general code's locals whose homes fast code uses.
    pub shared_locals: BTreeSet<LocalId>,
}

impl Emitter<'_, '_> {
    pub fn path(&self) -> Path {
        let (prefers, is_detour) = (self.prefers, self.is_detour);
        Path { block: self.code.block, context: self.context.clone(), prefers, is_detour }
    }

    pub fn follow(&mut self, path: Path) {
        (self.code.block, self.context) = (path.block, path.context);
        (self.prefers, self.is_detour) = (path.prefers, path.is_detour);
    }

    /// Makes `step` the current step. Says whether it can be reached.
    pub fn move_to(&mut self, step: BlockId) -> bool {
        self.step = step;
        let block = &self.region.general.blocks[step];
        self.code.site = block.insts.first().map_or(block.exit.site, |inst| inst.site);
        self.facts.enter(self.state, self.region.id, step)
    }

    /// Goes on where the condition holds, and gives the path on which it does not.
    pub fn fork(&mut self, condition: Condition, args: &[Operand]) -> Path {
        let block = self.code.new_block();
        self.code.leave_if(false, condition, args, block);
        Path { block, is_detour: true, ..self.path() }
    }

    /// Resumes the step in general code unless the condition holds.
    pub fn guard(&mut self, condition: Condition, args: &[Operand]) {
        let failed = self.fork(condition, args);
        self.abandon(failed);
    }

    pub fn abandon(&mut self, path: Path) {
        self.code.function.blocks[path.block].cold = true;
        self.finished.push((path, Destination::Resume(self.step)));
    }

    /// Ends the current path at the step's target of this index.
    pub fn go_to_target(&mut self, index: usize) {
        let target = self.region.general.blocks[self.step].exit.targets[index];
        self.finished.push((self.path(), Destination::Step(target)));
    }

    pub fn int(&mut self, op: impl Into<Op>, args: &[Operand]) -> Operand {
        self.code.compute(Repr::Int, op, args)
    }

    pub fn float(&mut self, op: impl Into<Op>, args: &[Operand]) -> Operand {
        self.code.compute(Repr::Float, op, args)
    }

    /// Gives the variable a new value, in a local of this shape, which is returned.
    pub fn define(&mut self, var: Var, shape: Shape) -> Var {
        self.context.set(var, Holding::local(shape));
        self.local(var, shape)
    }

    /// The variable's shape, counting what is certain without a test.
    pub fn shape(&self, var: Var) -> Shape {
        match self.context.get(var).shape {
            Shape::Boxed => self.certain_shape(var, self.state.fact(var)),
            shape => shape,
        }
    }

    /// Whether every variable can be of the kind that the context says. If not, the path has passed
    /// an instruction that fails for that kind, and later steps may rely on its having done so.
    pub fn agrees_with_facts(&self) -> bool {
        let agrees =
            |&var: &Var| self.state.fact(var).kinds.intersects(self.context.get(var).shape.kind());
        self.context.vars().iter().all(agrees)
    }

    /// Whether some counted value may be nowhere but in a local.
    pub fn holds_references(&self) -> bool {
        self.context.vars().into_iter().any(|var| {
            self.context.get(var) == Holding::local(Shape::Boxed)
                && !self.state.fact(var).counted().is_empty()
        })
    }

    pub fn certain_shape(&self, var: Var, fact: Fact) -> Shape {
        match self.program.repr(self.region.general, var) {
            Repr::Value => Shape::for_kinds(fact.kinds),
            repr => Shape::of(repr),
        }
    }

    /// The local that has the variable in this shape, which it must be known to fit.
    pub fn unboxed(&mut self, var: Var, shape: Shape) -> Operand {
        let was_home = self.context.get(var).place != Place::Local;
        self.convert(
            var,
            Holding { shape, place: if was_home { Place::Both } else { Place::Local } },
        );
        self.local(var, shape).into()
    }

    /// The operand as an instruction of general code would take it.
    pub fn operand(&mut self, operand: Operand) -> Operand {
        let Some(var) = operand.var() else { return operand };
        match self.shape(var) {
            Shape::Boxed => {
                let source = self.source(var);
                if matches!(operand, Operand::Move(_)) {
                    Operand::Move(source)
                } else {
                    source.into()
                }
            }
            Shape::Whole => self.source(var).into(),
            shape => self.unboxed(var, shape),
        }
    }

    /// Emits the moves that give the variable another holding.
    pub fn convert(&mut self, var: Var, wanted: Holding) {
        let held = self.context.get(var);
        if wanted.place != Place::Local && held.place == Place::Local {
            let (home, source) = (self.home(var), self.source(var));
            self.code.copy(home, Operand::Move(source));
        }
        if wanted.place != Place::Home && (held.place == Place::Home || held.shape != wanted.shape)
        {
            let (local, source) = (self.local(var, wanted.shape), self.source(var));
            self.code.copy(local, Operand::Move(source));
        }
        self.context.set(var, wanted);
    }

    pub fn convert_all(&mut self, wanted: &Context) {
        let vars: BTreeSet<_> = self.context.beside(wanted).map(|(var, ..)| var).collect();
        vars.into_iter().for_each(|var| self.convert(var, wanted.get(var)));
    }

    /// A variable from which this one's value can be copied.
    fn source(&mut self, var: Var) -> Var {
        match self.context.get(var) {
            Holding { place: Place::Home, .. } => self.home(var),
            Holding { shape: Shape::Whole, .. } => {
                let (whole, float) =
                    (self.local(var, Shape::Whole), self.code.function.add_local(Repr::Float));
                self.code.emit(Op::IntToFloat, &[whole.into()], &[float]);
                float
            }
            Holding { shape, .. } => self.local(var, shape),
        }
    }

    fn home(&mut self, var: Var) -> Var {
        if let Var::Local(local) = var {
            self.shared_locals.insert(local);
        }
        var
    }

    fn local(&mut self, var: Var, shape: Shape) -> Var {
        *self
            .locals
            .entry((var, shape))
            .or_insert_with(|| self.code.function.add_local(shape.repr()))
    }
}
