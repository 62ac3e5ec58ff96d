//! The rows of the table of routines that only Vortex, Rotawheel and Mangle programs use.

/// Makes the table from the rows that it is given and then these.
macro_rules! with_sibling_routines {
    (@after $($common:tt)*) => { routines! {
        $($common)*

        /// Prints the integers from `start` up to `end` as characters.
        PrintLowBytes print_low_bytes[site](cells: &Stack, start: usize, end: Depth) {
            let cells = cells.items_from(start, end).filter_map(|cell| cell.as_int());
            site.attempt(|| vortex::print_low_bytes(cells));
        }

        PrintCell print_cell[site](cell: Operand) {
            site.attempt(|| rotawheel::print_cell(&cell.get()));
        }
        PrintArguments print_arguments[site](arguments: &Stack, start: usize, end: Depth) {
            site.attempt(|| rotawheel::print_arguments(arguments.items_from(start, end)));
        }
        DrawValues draw_values[site](cells: &Stack, start: usize, end: Depth, cursor: usize) {
            site.attempt(|| rotawheel::draw_values(cells.items_from(start, end), cursor));
        }
        DrawCode draw_code[site](mnemonics: Operand, running: usize) {
            site.attempt(|| rotawheel::draw_code(text_of(&mnemonics.get()), running));
        }
        /// A line of input, as an integer or a string.
        ReadAnswer read_answer[site]() -> Returned {
            site.attempt(rotawheel::read_answer).into()
        }
        Pause pause[site](milliseconds: i64) {
            site.attempt(|| rotawheel::pause(milliseconds));
        }
        /// Moves the items from `start` up to `end` into the vacant positions at the bottom.
        LowerItems lower_items(stack: &mut Stack, start: usize, end: Depth) {
            stack.lower(start, end);
        }

        /// Reads the options. It takes the encoded constants, and gives the machine for the rest.
        StartWords start_words[site](constants: Operand) -> &'static mut Machine {
            site.enter();
            let constants = Constants::decode(text_of(&constants.get())).unwrap_or_default();
            Box::leak(Box::new(Machine::start(constants, image::arguments())))
        }
        /// Never returns if there is none.
        NextWord next_word[site](machine: &mut Machine) { site.attempt(|| machine.next_word()) }
        FinishWord finish_word[site](machine: &mut Machine, halt_code: i64) {
            site.attempt(|| machine.finish_word(halt_code == 0));
        }
        /// Reports the failure with this code, or else the one that a routine has just met.
        FailWord fail_word[site](machine: &mut Machine, index: usize, code: i64) {
            site.attempt(|| machine.failure(code).map_or(Ok(()), |it| machine.complain(index, it)));
        }
        TraceWord trace_word[site](machine: &mut Machine, index: usize, flag: u64) {
            site.enter();
            machine.trace(index, flag != 0);
        }
        CommentOnWord comment_on_word[site](machine: &mut Machine, message: Operand) {
            site.enter();
            machine.comment(text_of(&message.get()));
        }
        LogWord log_word[site](machine: &mut Machine, text: usize) {
            site.attempt(|| machine.log(text));
        }

        /// Gives a negative number if it fails, as do the next four.
        EditWord edit_word[site](
            machine: &mut Machine, edit: Edit, text: usize, x: i64, y: i64
        ) -> i64 {
            site.enter();
            machine.status(|it| it.edit(edit, text, x, y).map(|()| 0))
        }
        CopyWord copy_word[site](
            machine: &mut Machine, source: usize, start: i64, count: i64, target: usize
        ) -> i64 {
            site.enter();
            machine.status(|it| it.copy(source, start, count, target).map(|()| 0))
        }
        CharacterAt character_at(machine: &mut Machine, text: usize, index: i64) -> i64 {
            machine.status(|it| it.character_at(text, index).map(|found| found as usize))
        }
        WordOfCode word_of_code[site](machine: &mut Machine, code: i64) -> i64 {
            site.enter();
            machine.status(|it| it.text_of_code(code))
        }
        PickEntry pick_entry[site](machine: &mut Machine, table: usize) -> i64 {
            site.enter();
            machine.status(|it| it.pick(table))
        }
        SameWords same_words(machine: &mut Machine, left: usize, right: usize) -> u64 {
            (machine.text(left) == machine.text(right)).into()
        }
        LoadTable load_table[site](machine: &mut Machine, table: usize, text: usize) {
            site.enter();
            machine.load_table(table, text);
        }
        AddToMatcher add_to_matcher[site](machine: &mut Machine, matcher: usize, text: usize) {
            site.enter();
            machine.add_to_matcher(matcher, text);
        }
        Seed seed(machine: &mut Machine, integer: i64) { machine.seed(integer) }
        SeedWithWord seed_with_word[site](machine: &mut Machine, text: usize) {
            site.enter();
            machine.seed_with_text(text);
        }
        DrawNumber draw_number(machine: &mut Machine) -> i64 { machine.draw() }

        /// Gives the position after the element, or -1 if it is not there, as do the next three.
        StepOverWord step_over_word(
            machine: &mut Machine, subject: usize, at: i64, text: usize
        ) -> i64 {
            machine.step_over(Element::Text(text), subject, at).unwrap_or(-1)
        }
        StepOverCode step_over_code(
            machine: &mut Machine, subject: usize, at: i64, code: i64
        ) -> i64 {
            machine.step_over(Element::Code(code), subject, at).unwrap_or(-1)
        }
        StepOverEntry step_over_entry(
            machine: &mut Machine, subject: usize, at: i64, table: usize
        ) -> i64 {
            machine.step_over(Element::Table(table), subject, at).unwrap_or(-1)
        }
        StepOverAny step_over_any(machine: &mut Machine, subject: usize, at: i64) -> i64 {
            machine.step_over(Element::Any, subject, at).unwrap_or(-1)
        }
    }};
    ($($common:tt)*) => {
        use alloc::boxed::Box;

        use crate::mangle::{Constants, Edit, Element, Machine};
        use crate::{rotawheel, vortex};

        with_sibling_routines!(@after $($common)*);
    };
}

pub(super) use with_sibling_routines;
