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
    }};
}

pub(super) use with_sibling_routines;
