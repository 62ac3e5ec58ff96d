//! What to advise when a program that names no dialect has a sign of the Python interpreter's.
//!
//! Another dialect changes the whole program, and not only the line with the sign. So the advice
//! starts with what mends that line, and says less of `upstream` the more it would harm.

use vertigo_runtime::modules::Module;

use crate::diagnostic::{Diagnostic, Fix};
use crate::lang::shared::lines::top_of;
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::program::{Program, Statement};
use crate::lang::warnings::ASSUMED_DIALECT;
use crate::source::{Sources, Span};

const KEEPING: &str = "`; dialect: manual` on the first line keeps the present meaning";
const SWITCHING: &str = "Only if it was written for that interpreter, pass `--dialect upstream` or \
                         start it with `; dialect: upstream`, which also changes printing, `@n` \
                         and loops";

pub struct Advice {
    /// Whether the program reads items in a way that makes sense only in `manual`.
    is_surely_manual: bool,
    /// An `@n` that is no sign, and would be another item in `upstream`.
    endangered_item: Option<Span>,
    fixes: Vec<Fix>,
}

impl Advice {
    pub fn of(program: &Program, sources: &Sources) -> Self {
        let reads = |it: &Statement, wanted| it.items().any(|(_, above)| above == wanted);
        // In `upstream`, `@0` is refused, and `@` and `@1` are one item.
        let is_surely_manual = program.statements().any(|it| {
            it.items().any(|(word, _)| it.words[word] == "@0") || reads(it, 0) && reads(it, 1)
        });
        let deeper_item = |statement: &Statement| {
            let (word, _) = statement.items().find(|&(_, above)| above > 0)?;
            Some(statement.word_span(word, sources))
        };
        let reads_top = program.statements().any(|it| reads(it, 0));
        let endangered_item = program.statements().filter(|_| reads_top).find_map(deeper_item);

        // That interpreter comes with no other module.
        let may_switch = program.built_in_imports().all(|it| it == Module::Amath)
            && !is_surely_manual
            && endangered_item.is_none();
        // A label's value is the number of its line, which a new line would change.
        let may_add_line = program.statements().all(|it| it.label_values().next().is_none());
        let top = sources.files().next().filter(|_| may_add_line).map(|it| top_of(it, sources));
        let choose = |it: Dialect| Some(Fix::add_line(top?, &format!("; dialect: {}", it.name)));
        let switch = choose(Dialect::UPSTREAM).filter(|_| may_switch).map(|fix| Fix {
            title: format!("{}, which changes what the whole program means", fix.title),
            ..fix
        });
        let fixes = choose(Dialect::MANUAL).into_iter().chain(switch).collect();
        Self { is_surely_manual, endangered_item, fixes }
    }

    /// `remedy` says how to get the Python interpreter's effect on this line alone.
    pub fn warning(&self, (span, label): (Span, String), remedy: &str) -> Diagnostic {
        let message = "this looks written for the Python interpreter, but is read as `manual`";
        let warning = Diagnostic::warning(ASSUMED_DIALECT, span, message).label(label);
        let warning = warning.fixes(self.fixes.clone());
        if self.is_surely_manual {
            return warning.help(format!("{remedy}; {KEEPING}"));
        }
        let warning = warning.help(format!("{remedy}; {KEEPING}. {SWITCHING}"));
        match self.endangered_item.filter(|&it| it != span) {
            Some(item) => warning.related(item, "in `upstream`, this would be another item"),
            None => warning,
        }
    }
}
