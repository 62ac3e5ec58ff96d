//! Resolves a jump to its statement, and finds the loops that it leaves.

use super::Checker;
use super::names::{Label, is_digits};
use super::statements::Place;
use crate::diagnostic::{Diagnostic, ErrorClass, Fix, quoted};
use crate::lang::vertigo::program::{Jump, JumpCondition, LoopId};
use crate::lang::vertigo::syntax::Line;
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn jump(
        &mut self,
        condition: JumpCondition,
        line: &Line,
        place: &Place<'_>,
    ) -> Option<Jump> {
        let word = line.operands()[0];
        let label = self.label(word, (condition == JumpCondition::Always).then(|| line.head()))?;
        let name = || quoted(self.sources.text(word));
        if label.body != place.body {
            if self.bodies_are_uncertain {
                return None;
            }
            let error = Diagnostic::error(
                ErrorClass::Syntax,
                word,
                format!("{} is in another body", name()),
            )
            .related(label.name, "the label is here")
            .help("a jump stays within the main program, or within one subroutine");
            return self.refuse(error);
        }
        if let Some(entered) = label.inner_loop
            && !(entered.start..entered.end).contains(&place.position)
            && !place.outline.loops_are_uncertain
        {
            let message = format!("the jump to {} enters an inner loop", name());
            let error = Diagnostic::error(ErrorClass::Syntax, word, message)
                .related(entered.keyword, "the loop starts here")
                .help("a loop in a subroutine or in another loop is entered only at its `LOOP`");
            return self.refuse(error);
        }
        Some(Jump { condition, target: label.position + 1, leaves: loop_left(place, label) })
    }

    /// `keyword` is there if a `CALL` could take its place.
    fn label(&mut self, word: Span, keyword: Option<Span>) -> Option<Label> {
        let name = self.label_name(word)?;
        self.names.label(word.file, name).or_else(|| {
            let subroutine = self.names.subroutines.get(name);
            let help = match subroutine {
                Some(_) => Some(format!("{} is a subroutine; use `CALL`", quoted(name)).into()),
                None if is_digits(name) => Some("a jump goes to a label, not to a line".into()),
                None => self.speller.suggest(name, self.names.label_spellings(word.file)),
            };
            let error = Diagnostic::error(
                ErrorClass::Lookup,
                word,
                format!("unknown label {}", quoted(name)),
            );
            let error = error.label("no `POINT` in this file defines it").or_help(help);
            self.refuse(error.fixes(subroutine.and(keyword).map(|it| Fix::replace(it, "CALL"))))
        })
    }
}

/// The largest inner loop that is around the jump and not around the label.
fn loop_left(place: &Place<'_>, label: Label) -> Option<LoopId> {
    let (loops, around) = (&place.outline.loops, &place.nesting.open);
    let shared =
        around.partition_point(|&id| (loops[id].start..loops[id].end).contains(&label.position));
    around[shared..].iter().copied().find(|&id| !loops[id].outermost)
}
