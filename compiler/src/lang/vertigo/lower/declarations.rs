//! Which declarations have certainly run by a given statement.
//!
//! A declaration that no jump or loop can skip has run by every later statement of its body, and in
//! every subroutine that the main program can only reach after it. That takes linear time and
//! covers the usual program, which declares at the top; the passes settle most other cases.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use vertigo_runtime::modules::Module;

use super::survey::calls;
use crate::lang::vertigo::program::{
    Body, Container, ImmutableId, Instruction, Program, RegisterId, RegisterOrigin, StackId,
    SubroutineId, TableId,
};

/// Something that exists once an instruction has run.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Declared {
    Register(RegisterId),
    Immutable(ImmutableId),
    Stack(StackId),
    Table(TableId),
    Module(Module),
}

impl From<Container> for Declared {
    fn from(container: Container) -> Self {
        match container {
            Container::Stack(id) => Self::Stack(id),
            Container::Table(id) => Self::Table(id),
        }
    }
}

impl Declared {
    pub fn exists_from_the_start(self, program: &Program) -> bool {
        match self {
            Self::Register(id) => matches!(
                program.registers[id].origin,
                RegisterOrigin::BuiltIn | RegisterOrigin::Argument(_)
            ),
            Self::Stack(id) => program.stacks[id].built_in,
            Self::Immutable(_) | Self::Table(_) | Self::Module(_) => false,
        }
    }
}

pub struct Declarations {
    /// For each body, the first declaration of each thing that cannot be skipped.
    unskippable: FxHashMap<(Option<SubroutineId>, Declared), usize>,
    /// The first statement of the main program that can lead into each subroutine.
    first_call: SecondaryMap<SubroutineId, Option<usize>>,
}

impl Declarations {
    pub fn new(program: &Program) -> Self {
        let mut unskippable = FxHashMap::default();
        let subroutines = program.subroutines.iter().map(|(id, it)| (Some(id), &it.body));
        for (subroutine, body) in subroutines.chain([(None, &program.main)]) {
            for (index, instruction) in unskippable_statements(body) {
                for declared in declared_by(instruction) {
                    unskippable.entry((subroutine, declared)).or_insert(index);
                }
            }
        }

        let mut first_call = SecondaryMap::<_, Option<_>>::new();
        for (index, callee) in calls(&program.main) {
            let mut pending = vec![callee];
            while let Some(id) = pending.pop() {
                if first_call[id].is_none() {
                    first_call[id] = Some(index);
                    pending.extend(calls(&program.subroutines[id].body).map(|(_, callee)| callee));
                }
            }
        }
        Self { unskippable, first_call }
    }

    /// Whether the declaration has run whenever this statement is reached.
    pub fn has_run(
        &self,
        declared: Declared,
        subroutine: Option<SubroutineId>,
        index: usize,
    ) -> bool {
        let before =
            |body, index| self.unskippable.get(&(body, declared)).is_some_and(|&at| at < index);
        before(subroutine, index)
            || subroutine.and_then(|id| self.first_call[id]).is_some_and(|call| before(None, call))
    }
}

fn unskippable_statements(body: &Body) -> impl Iterator<Item = (usize, &Instruction)> {
    let mut farthest_target = 0;
    let instructions = body.statements.iter().map(|it| &it.instruction).enumerate();
    instructions.filter(move |&(index, instruction)| {
        match instruction {
            Instruction::Jump(jump) => farthest_target = farthest_target.max(jump.target),
            Instruction::Loop(id) => farthest_target = farthest_target.max(body.loops[*id].end + 1),
            _ => {}
        }
        farthest_target <= index
    })
}

fn declared_by(instruction: &Instruction) -> Vec<Declared> {
    match instruction {
        Instruction::Register(id) => vec![Declared::Register(*id)],
        Instruction::Immutable(id, _) => vec![Declared::Immutable(*id)],
        Instruction::New(id) => vec![Declared::Stack(*id)],
        Instruction::ImportBuiltIn(module, values) => {
            let immutables = values.iter().map(|(id, _)| Declared::Immutable(*id));
            immutables.chain([Declared::Module(*module)]).collect()
        }
        Instruction::Operation(invocation) => {
            let created = invocation.containers_with_roles().filter(|(_, role)| role.creates());
            created.map(|(container, _)| container.into()).collect()
        }
        _ => Vec::new(),
    }
}
