//! The rows of the table of routines that only Vortex, Rotawheel and Mangle programs use.

/// Makes the table from the rows that it is given and then these.
macro_rules! with_sibling_routines {
    ($($common:tt)*) => { routines! {
        $($common)*

        /// Prints the integers from `start` up to `end` as characters.
        PrintLowBytes print_low_bytes[site](cells: &Stack, start: usize, end: Depth) {
            let cells = cells.items_from(start, end).filter_map(|cell| cell.as_int());
            site.attempt(|| crate::vortex::print_low_bytes(cells));
        }

        PrintCell print_cell[site](cell: Operand) {
            site.attempt(|| crate::rotawheel::print_cell(&cell.get()));
        }
        PrintArguments print_arguments[site](arguments: &Stack, start: usize, end: Depth) {
            site.attempt(|| crate::rotawheel::print_arguments(arguments.items_from(start, end)));
        }
        DrawValues draw_values[site](cells: &Stack, start: usize, end: Depth, cursor: usize) {
            site.attempt(|| crate::rotawheel::draw_values(cells.items_from(start, end), cursor));
        }
        DrawCode draw_code[site](mnemonics: Operand, running: usize) {
            site.attempt(|| crate::rotawheel::draw_code(text_of(&mnemonics.get()), running));
        }
        /// A line of input, as an integer or a string.
        ReadAnswer read_answer[site]() -> Returned {
            site.attempt(crate::rotawheel::read_answer).into()
        }
        Pause pause[site](milliseconds: i64) {
            site.attempt(|| crate::rotawheel::pause(milliseconds));
        }
        /// Moves the items from `start` up to `end` into the vacant positions at the bottom.
        LowerItems lower_items(stack: &mut Stack, start: usize, end: Depth) {
            stack.lower(start, end);
        }
    }};
}

pub(super) use with_sibling_routines;
