//! What is known of the current stack after each line, in a few words for an editor to show.
//!
//! A hint is the stack's name, its depth, and the kinds of its top items with the top one last:
//! `data[2] int str`, `data[1..] … float`.

use cranelift_entity::EntityRef;

use super::fact::Kinds;
use super::solver::{Point, Solver};
use super::stacks::{Selection, Stack, TOP};
use super::state::State;
use super::table::Join;
use crate::analysis::range::Range;
use crate::lang::vertigo::program::{Program, StackId};
use crate::source::Location;

/// With more candidates for the current stack than this, a hint says too little.
const MOST_NAMES: usize = 2;

/// A lone library may be called with any stack of its program selected.
pub fn stack_hints(program: &Program, is_lone_library: bool) -> Vec<(Location, String)> {
    let mut solver = Solver::new(program);
    solver.current_stacks = Some(Default::default());
    solver.run_to_end();
    solver.note_stacks_at_labels();
    let Some(stacks) = solver.current_stacks.take().filter(|_| solver.has_settled()) else {
        return Vec::new();
    };
    let has_other_stacks = is_lone_library || program.imports_python();
    let hint = |(point, (selection, stack)): (Point, (Selection, Stack))| {
        let statement = &solver.bodies[point.body].statements[point.index];
        let names = names(program, selection, has_other_stacks)?;
        Some((statement.span, statement.location, describe(&names, &stack)?))
    };
    let mut hints = Vec::from_iter(stacks.into_iter().filter_map(hint));
    hints.sort_by_key(|&(span, ..)| span);
    // In a library, a line may hold several statements.
    let lines = hints.chunk_by(|one, other| one.1 == other.1).filter_map(<[_]>::last);
    lines.map(|(_, location, hint)| (*location, hint.clone())).collect()
}

impl<'p> Solver<'p> {
    /// A jump lands just after its label, so only the node there knows every way to the label.
    fn note_stacks_at_labels(&mut self) {
        for (point, node) in std::mem::take(&mut self.nodes) {
            if let Some(index) = point.index.checked_sub(1)
                && self.bodies[point.body].statements[index].is_label()
            {
                self.note_current_stack(Point { index, ..point }, &node.state);
            }
        }
    }

    /// States only grow, so the last visit to a statement covers the earlier ones.
    pub(super) fn note_current_stack(&mut self, point: Point, state: &State<'p>) {
        let Some(stacks) = self.current_stacks.as_mut().filter(|_| !point.after_break) else {
            return;
        };
        let candidates = state.selection().indices(self.program.stacks.len());
        let joined = candidates.map(|index| state.stacks.get(index)).reduce(|mut all, stack| {
            all.join(&stack, false);
            all
        });
        stacks.extend(joined.map(|stack| (point, (state.selection(), stack))));
    }
}

fn names(program: &Program, selection: Selection, has_other_stacks: bool) -> Option<String> {
    let count = program.stacks.len();
    let indices = Vec::from_iter(selection.indices(count + usize::from(has_other_stacks)));
    let is_followed = |&index: &usize| index < count.min(Selection::MOST_FOLLOWED);
    let name = |&index: &usize| program.stacks[StackId::new(index)].name.as_str();
    (indices.len() <= MOST_NAMES && indices.iter().all(is_followed))
        .then(|| Vec::from_iter(indices.iter().map(name)).join("|"))
}

fn describe(name: &str, stack: &Stack) -> Option<String> {
    let depth = Some(stack.depth.range.at_least(0)).filter(|it| !it.is_empty())?;
    let mut hint = format!("{name}[{}]", describe_depth(depth));
    let shown = depth.low.min(TOP as i128) as i64;
    if shown > 0 && depth.high > shown.into() {
        hint += " …";
    }
    for above in (0..shown).rev() {
        hint.extend([" ", &describe_kinds(stack.item(above).value().kinds)]);
    }
    Some(hint)
}

fn describe_depth(depth: Range) -> String {
    // No stack is so deep: such a bound says only that it is not known.
    let is_bounded = depth.high < u32::MAX.into();
    match depth.single() {
        Some(exact) => exact.to_string(),
        None if is_bounded => format!("{}..{}", depth.low, depth.high),
        None if depth.low > 0 => format!("{}..", depth.low),
        None => "?".to_owned(),
    }
}

fn describe_kinds(kinds: Kinds) -> String {
    let names = [
        (Kinds::NUMBER, "num"),
        (Kinds::INTEGER, "int"),
        (Kinds::FLOAT, "float"),
        (Kinds::COMPLEX, "complex"),
        (Kinds::TEXT, "str"),
        (Kinds::NONE, "None"),
    ];
    match kinds.named_by(&names)[..] {
        [one] => one.to_owned(),
        [one, other] => format!("{one}|{other}"),
        _ => "?".to_owned(),
    }
}
