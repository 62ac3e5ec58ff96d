//! Pairs `SUB` with `ENDSUB` and `LOOP` with `ENDLOOP`, which sorts the lines into bodies.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::Checker;
use crate::diagnostic::{Diagnostic, ErrorClass};
use crate::lang::vertigo::instructions::Opcode;
use crate::lang::vertigo::program::{Loop, LoopId};
use crate::lang::vertigo::syntax::Line;
use crate::limits;
use crate::source::{FileId, Span};

/// The index of the main program's outline. The subroutines' follow it.
pub const MAIN: usize = 0;

/// A body before its statements are checked. Each line will be one statement.
#[derive(Default)]
pub struct Outline<'l> {
    /// The `SUB` line, which the main program does not have.
    header: Option<&'l Line>,
    pub lines: Vec<&'l Line>,
    pub loops: PrimaryMap<LoopId, Loop>,
    /// Whether a `LOOP` lacks its `ENDLOOP`, so that it is unclear what is inside which.
    pub loops_are_uncertain: bool,
}

impl Outline<'_> {
    pub fn name(&self) -> Option<Span> {
        self.header?.operands().first().copied()
    }
}

/// The loops around a position that moves forward through a body, outermost first.
#[derive(Default)]
pub struct Nesting {
    pub open: Vec<LoopId>,
    entered: usize,
}

impl Nesting {
    /// Moves to the next position. A loop's `LOOP` and `ENDLOOP` are inside it.
    pub fn advance(&mut self, position: usize, loops: &PrimaryMap<LoopId, Loop>) {
        self.open.pop_if(|&mut id| loops[id].end < position);
        let next = LoopId::new(self.entered);
        if loops.get(next).is_some_and(|next| next.start == position) {
            self.open.push(next);
            self.entered += 1;
        }
    }

    pub fn innermost(&self) -> Option<LoopId> {
        self.open.last().copied()
    }
}

/// How far the walk has come in one file.
#[derive(Clone, Default)]
struct FileState {
    /// The outline of the subroutine that is open.
    open: Option<usize>,
    /// How many subroutines were cut short by another `SUB`, and so may have an `ENDSUB` to come.
    interrupted: usize,
    follows_stray_line: bool,
}

impl Checker<'_> {
    /// The main program's outline, then each subroutine's in order of definition.
    pub(super) fn outline<'l>(&mut self, main: FileId, lines: &'l [Line]) -> Vec<Outline<'l>> {
        let mut outlines = vec![Outline::default()];
        let mut files = SecondaryMap::<FileId, FileState>::new();
        for line in lines {
            let file = &mut files[line.location.file];
            match (line.opcode(), file.open) {
                (Some(Opcode::Sub), _) if !is_subtraction(line) => {
                    if let Some(outer) = file.open.and_then(|open| outlines[open].header) {
                        self.report_nested_subroutine(line, outer);
                        file.interrupted += 1;
                    }
                    *file = FileState {
                        open: Some(outlines.len()),
                        follows_stray_line: false,
                        ..*file
                    };
                    outlines.push(Outline { header: Some(line), ..Outline::default() });
                }
                (Some(Opcode::EndSub), Some(_)) => file.open = None,
                (Some(Opcode::EndSub), None) if file.interrupted > 0 => file.interrupted -= 1,
                (Some(Opcode::EndSub), None) => {
                    self.bodies_are_uncertain = true;
                    self.report_unpaired(line, "ENDSUB", "SUB");
                }
                (_, Some(open)) => outlines[open].lines.push(line),
                (_, None) if line.location.file == main && !self.is_lone_library => {
                    outlines[MAIN].lines.push(line);
                }
                (Some(Opcode::Bring), None) => {}
                (_, None) => {
                    if !file.follows_stray_line && file.interrupted == 0 {
                        self.report_stray_line(line);
                    }
                    file.follows_stray_line = true;
                }
            }
        }
        for header in files.values().filter_map(|file| outlines[file.open?].header) {
            self.bodies_are_uncertain = true;
            self.report_unpaired(header, "SUB", "ENDSUB");
        }
        for outline in &mut outlines {
            self.pair_loops(outline);
        }
        outlines
    }

    fn pair_loops(&mut self, outline: &mut Outline<'_>) {
        let mut open: Vec<LoopId> = Vec::new();
        let mut is_too_deep = false;
        for (position, line) in outline.lines.iter().enumerate() {
            match line.opcode() {
                Some(Opcode::Loop) => {
                    if open.len() == limits::LOOP_NESTING && !is_too_deep {
                        is_too_deep = true;
                        let message =
                            format!("this is over the loop nesting limit of {}", open.len());
                        self.diagnostics.report(Diagnostic::error(
                            ErrorClass::Syntax,
                            line.head(),
                            message,
                        ));
                    }
                    open.push(outline.loops.push(Loop {
                        start: position,
                        end: outline.lines.len(),
                        parent: open.last().copied(),
                        outermost: open.is_empty() && outline.header.is_none(),
                    }));
                }
                Some(Opcode::EndLoop) => match open.pop() {
                    Some(id) => outline.loops[id].end = position,
                    None => self.report_unpaired(line, "ENDLOOP", "LOOP"),
                },
                _ => {}
            }
        }
        outline.loops_are_uncertain = !open.is_empty();
        if !is_too_deep {
            for id in open {
                self.report_unpaired(outline.lines[outline.loops[id].start], "LOOP", "ENDLOOP");
            }
        }
    }

    fn report_unpaired(&mut self, line: &Line, keyword: &str, partner: &str) {
        if !line.faulty {
            let message = format!("this `{keyword}` has no `{partner}`");
            self.diagnostics.report(Diagnostic::error(ErrorClass::Syntax, line.head(), message));
        }
    }

    fn report_nested_subroutine(&mut self, inner: &Line, outer: &Line) {
        self.bodies_are_uncertain = true;
        let message = "a subroutine cannot be defined inside another";
        let error = Diagnostic::error(ErrorClass::Syntax, inner.span(), message)
            .related(outer.words[outer.words.len() - 1], "this one is still open")
            .help("close it with `ENDSUB` first; a subroutine can be called from anywhere");
        self.diagnostics.report(error);
    }

    fn report_stray_line(&mut self, line: &Line) {
        if !line.faulty {
            let message = "a library cannot have an instruction outside a subroutine";
            let help = match line.opcode() {
                Some(Opcode::Reg | Opcode::New | Opcode::Im | Opcode::Import) => {
                    "move it inside a subroutine that is called first, or into the program"
                }
                _ => "a library holds `SUB` blocks and `BRING` lines, or `name:` blocks",
            };
            let error = Diagnostic::error(ErrorClass::Syntax, line.span(), message);
            self.diagnostics.report(error.help(help));
        }
    }
}

/// `SUB r a b` has been reported as a mistake for `MATH MINUS`, and opens nothing.
fn is_subtraction(line: &Line) -> bool {
    line.operands().len() == 3
}
