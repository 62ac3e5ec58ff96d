//! Output that is turned off and never asked for.

use crate::diagnostic::Diagnostic;
use crate::lang::vertigo::program::{Instruction, Operand, Program, Statement};
use crate::lang::warnings;

pub fn warning(program: &Program) -> Option<Diagnostic> {
    if program.imports_python() || program.statements().any(may_print) {
        return None;
    }
    // To turn it on and then off again is a way to use `ODA` as an ordinary register. Only a `SET`
    // that comes first in the main program is known not to do that.
    let sets = |it: &&Statement| matches!(it.instruction, Instruction::SetInterruptPrinting(_));
    let leading =
        program.main.statements.iter().filter(sets).take_while(|it| !turns_on(it)).count();
    let mut settings = program.statements().filter(sets).skip(leading);
    let first = settings.next().filter(|first| turns_on(first) && settings.all(turns_on))?;
    let message = "`intpr` is turned on, but there is no `INT 1`";
    let warning = Diagnostic::warning(warnings::NEVER_PRINTED, first.span, message)
        .label("after this, writing to `ODA` prints nothing")
        .help("print `ODA` with `INT 1`, or remove this line");
    Some(warning)
}

pub fn may_print(statement: &Statement) -> bool {
    match statement.instruction {
        Instruction::Interrupt(..) => statement.interrupt_number().is_none_or(|number| number == 1),
        Instruction::Step => true,
        _ => false,
    }
}

fn turns_on(statement: &Statement) -> bool {
    matches!(&statement.instruction, Instruction::SetInterruptPrinting(Operand::Literal(value)) if value.truth())
}
