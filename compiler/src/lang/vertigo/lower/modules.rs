//! The instructions of the built-in modules. Most become a call of their row's routine. A few are
//! put together from smaller operations, which the passes can share between lines or remove.

use vertigo_runtime::Value;
use vertigo_runtime::abi::Routine;
use vertigo_runtime::modules::{Access, Module, Operation, Role};

use super::Lowering;
use super::declarations::Declared;
use super::state::stack_operand;
use crate::ir::{Op, Operand, Repr, StackOp};
use crate::lang::vertigo::faults;
use crate::lang::vertigo::program::{Container, ImmutableId, Invocation};

impl Lowering<'_> {
    pub(super) fn import_built_in(&mut self, module: Module, constants: &[(ImmutableId, Value)]) {
        self.declare(Declared::Module(module));
        for (id, value) in constants {
            self.declare(Declared::Immutable(*id));
            if self.survey.constants[*id].is_none() {
                let value = self.literal(value);
                self.code.copy(self.state.immutables[*id], value);
            }
        }
    }

    pub(super) fn invoke(&mut self, invocation: &Invocation) {
        let Invocation { operation, destination, ref operands, .. } = *invocation;
        let module = operation.row().module;
        self.require(Declared::Module(module), || faults::before_import(module));
        let mut values = self.read_all(operands);
        for (position, index) in self.survey.typed_paths.within(invocation) {
            let args = [i64::try_from(index).unwrap_or(i64::MAX).into(), values[position]];
            values[position] = self.code.compute(Repr::Value, Routine::AsTyped, &args);
        }
        let mut args = self.containers(invocation);
        args.extend(values);

        let Some((op, args)) = self.last_step(operation, args) else { return };
        match destination {
            Some(destination) => self.assign(destination, op, &args),
            None => self.code.emit(op, &args, &[]),
        }
        if matches!(op, Op::Runtime(_)) {
            for stack in stacks(operation, &args, |access| access != Access::Reads) {
                self.code.emit(StackOp::Reload, &[stack], &[]);
            }
        }
    }

    /// The operands that come before the values.
    fn containers(&mut self, invocation: &Invocation) -> Vec<Operand> {
        let mut args = Vec::new();
        if invocation.operation.row().parameters.iter().any(|it| it.role == Role::Generator) {
            args.push(self.state.generator(self.output));
        }
        for (container, role) in invocation.containers_with_roles() {
            let program = self.program;
            match role.creates() {
                true => self.declare(container.into()),
                false => self
                    .require(container.into(), || faults::container_before_new(container, program)),
            }
            args.push(match container {
                Container::Stack(id) => stack_operand(id),
                Container::Table(id) => self.state.tables[id],
            });
        }
        args
    }

    /// Emits all but the instruction that gives the result, and gives that one, if any is needed.
    fn last_step(
        &mut self,
        operation: Operation,
        mut args: Vec<Operand>,
    ) -> Option<(Op, Vec<Operand>)> {
        let op = match operation {
            Operation::ArrayGet | Operation::ArraySet => {
                let depth = self.code.int(StackOp::Depth, &args[..1]);
                args[1] = self.measure(Routine::Position, &[args[1], depth]);
                if operation == Operation::ArrayGet {
                    StackOp::Get.into()
                } else {
                    StackOp::Set.into()
                }
            }
            Operation::TextAt | Operation::TextChar => {
                let first = if operation == Operation::TextAt {
                    Routine::CodeAt
                } else {
                    Routine::ValidCode
                };
                args = vec![self.measure(first, &args)];
                Routine::Character.into()
            }
            Operation::IoWrite => Routine::Print.into(),
            // A routine may not be handed one stack twice.
            Operation::ArrayCopy if args[0] == args[1] => return None,
            _ => {
                for stack in stacks(operation, &args, |_| true) {
                    self.code.emit(StackOp::Publish, &[stack], &[]);
                }
                Routine::from(operation).into()
            }
        };
        Some((op, args))
    }
}

/// The operands that are stacks, and are used in a way that is `wanted`.
fn stacks(
    operation: Operation,
    args: &[Operand],
    wanted: fn(Access) -> bool,
) -> impl Iterator<Item = Operand> {
    let roles = operation.row().parameters.iter().map(|it| it.role);
    let stacks =
        roles.zip(args).filter(move |(role, _)| matches!(*role, Role::Stack(it) if wanted(it)));
    stacks.map(|(_, &stack)| stack)
}
