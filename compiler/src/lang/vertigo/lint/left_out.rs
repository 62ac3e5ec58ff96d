//! Files that a Python module may need, and that an executable will not have.

use indexmap::IndexMap;

use crate::diagnostic::Diagnostic;
use crate::lang::vertigo::program::{Omission, Program};
use crate::lang::warnings::LEFT_OUT;

/// How many more files a warning names, after the first.
const MOST_OTHERS: usize = 10;

/// One for each `IMPORT`, however many files it lacks.
pub fn warnings(program: &Program) -> Vec<Diagnostic> {
    let mut by_import = IndexMap::<_, Vec<_>>::new();
    for omission in &program.python.omissions {
        by_import.entry(omission.import).or_default().push(omission);
    }
    let warning = |(import, omissions): (_, Vec<_>)| {
        let [first, others @ ..]: &[&Omission] = &omissions else { return None };
        let message = format!("`{}` is left out of the executable", first.path);
        let mut names =
            Vec::from_iter(others.iter().take(MOST_OTHERS).map(|it| format!("`{}`", it.path)));
        if others.len() > MOST_OTHERS {
            names.push(format!("and {} more", others.len() - MOST_OTHERS));
        }
        let help = (!names.is_empty()).then(|| format!("also left out: {}", names.join(", ")));
        Some(
            Diagnostic::warning(LEFT_OUT, import, message)
                .label(first.reason.clone())
                .or_help(help),
        )
    };
    by_import.into_iter().filter_map(warning).collect()
}
