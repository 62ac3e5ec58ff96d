//! The choices made once for a whole program.
//!
//! Each program leaves out many kinds of statement and value. With all of them at once, nothing
//! could be inferred, and the optimiser's boldest paths would never be taken.

use std::iter;

use fastrand::Rng;

use super::Generator;
use super::operands::Kind::{self, Any, Float, Integer, Number, Text};

pub type Statement = fn(&mut Generator);

/// Each row has a weight, and the percentage of programs that use it.
type Table = [(Statement, usize, u32)];

const FLAT: &Table = &[
    (Generator::add_or_subtract, 8, 100),
    (Generator::assign, 4, 100),
    (Generator::print_something, 6, 100),
    (Generator::multiply, 5, 80),
    (Generator::modulo, 5, 80),
    (Generator::divide, 3, 50),
    (Generator::power, 1, 30),
    (Generator::divide_exactly, 4, 40),
    (Generator::divide_if_multiple, 4, 40),
    (Generator::divide_and_floor, 3, 30),
    (Generator::multiply_modulo, 3, 30),
    (Generator::compute_from_remainders, 4, 50),
    (Generator::wide_arithmetic, 4, 30),
    (Generator::growing_total, 1, 15),
    (Generator::real_function, 3, 30),
    (Generator::integer_function, 2, 30),
    (Generator::complex_function, 1, 15),
    (Generator::keep_extreme, 2, 30),
    (Generator::logic, 2, 50),
    (Generator::concatenate, 6, 40),
    (Generator::share_then_extend, 2, 30),
    (Generator::measure, 2, 30),
    (Generator::push, 6, 85),
    (Generator::pop, 6, 85),
    (Generator::shuffle, 5, 70),
    (Generator::combine_top, 3, 50),
    (Generator::pick_by_value, 2, 40),
    (Generator::select, 3, 60),
    (Generator::select_by_path, 2, 40),
    (Generator::transfer, 2, 40),
    (Generator::visit_side_stack, 2, 40),
    (Generator::empty_stack, 1, 25),
    (Generator::show_stack, 1, 25),
    (Generator::call, 6, 90),
    (Generator::leave, 2, 70),
    (Generator::read_input, 1, 25),
    (Generator::declare_late, 1, 25),
    (Generator::use_output_register, 1, 25),
    (Generator::surprise, 2, 50),
    (Generator::beyond_floats, 6, 35),
    (Generator::kind_by_flag, 3, 30),
    (Generator::kind_just_stored, 6, 35),
    (Generator::operation_never_reached, 3, 35),
];

/// These may end a program early, so a steady one has none.
const ENDING: &Table = &[(Generator::hazard, 2, 45), (Generator::operation_on_anything, 1, 10)];
const ENDING_WITH_MODULES: &Table = &[(Generator::exit, 1, 10), (Generator::misuse_module, 2, 30)];

const WITH_PYTHON: &Table = &[
    (Generator::call_handler, 12, 100),
    (Generator::make_object, 10, 80),
    (Generator::move_object, 12, 80),
];

const WITH_LOG: &Table = &[(Generator::dump_log, 3, 70)];

const COMPOUND: &Table = &[
    (Generator::conditional, 6, 95),
    (Generator::equality_chain, 1, 35),
    (Generator::counted_loop, 3, 85),
    (Generator::label_loop, 3, 60),
    (Generator::unruly_loop, 1, 35),
    (Generator::tangle, 1, 35),
    (Generator::hold_items, 3, 50),
    (Generator::sweep, 2, 30),
];

/// These join the others in a program that imports the built-in modules.
const FLAT_WITH_MODULES: &Table = &[
    (Generator::get_item, 7, 65),
    (Generator::set_item, 7, 65),
    (Generator::index_spare_items, 5, 50),
    (Generator::scan_items, 3, 40),
    (Generator::fill_or_copy, 3, 45),
    (Generator::reorder_items, 3, 40),
    (Generator::take_character, 6, 45),
    (Generator::transform_text, 4, 35),
    (Generator::find_text, 2, 25),
    (Generator::format_value, 2, 25),
    (Generator::parse_number, 2, 20),
    (Generator::split_text, 2, 30),
    (Generator::join_items, 2, 30),
    (Generator::combine_bits, 10, 60),
    (Generator::hash, 6, 45),
    (Generator::push_bits, 2, 25),
    (Generator::divide_integers, 4, 40),
    (Generator::root_or_modular_power, 3, 30),
    (Generator::set_key, 5, 60),
    (Generator::look_up_key, 5, 50),
    (Generator::remove_keys, 3, 40),
    (Generator::list_keys, 2, 30),
    (Generator::draw, 4, 30),
    (Generator::use_streams, 3, 25),
    (Generator::use_file, 2, 20),
    (Generator::ask_the_system, 1, 15),
    (Generator::serve_queue, 2, 25),
];

const COMPOUND_WITH_MODULES: &Table = &[(Generator::walk_string, 6, 50)];

const PALETTES: &[&[Kind]] = &[
    &[Integer],
    &[Integer],
    &[Integer, Float],
    &[Float, Float, Integer],
    &[Integer, Number],
    &[Number],
    &[Integer, Float, Number],
    &[Integer, Text],
    &[Integer, Float, Number, Text, Any],
    &[Number, Any],
];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Manual,
    V1,
    Upstream,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        match self {
            Self::Manual => "manual",
            Self::V1 => "v1",
            Self::Upstream => "upstream",
        }
    }
}

/// Where a program has a body so long that the compiler splits it.
#[derive(Clone, Copy, PartialEq)]
pub enum HugeBody {
    Nowhere,
    Main,
    Subroutine,
}

/// The percentage of programs that have each feature.
#[derive(Clone, Copy)]
pub struct Odds {
    pub modules: u32,
    pub python: u32,
    pub log: u32,
    pub steady: u32,
}

impl Odds {
    pub const NONE: Self = Self { modules: 0, python: 0, log: 0, steady: 0 };
}

pub struct Profile {
    pub dialect: Dialect,
    /// Whether it imports the built-in modules other than `amath`, which all programs do.
    pub uses_modules: bool,
    pub uses_python: bool,
    /// Whether it has `DUMP LOGS`.
    pub keeps_log: bool,
    /// Whether its main body is one very long loop, in which nothing piles up.
    pub is_steady: bool,
    /// Statements, each repeated by its weight.
    pub statements: Vec<Statement>,
    /// Those of them that contain no others.
    pub flat_statements: Vec<Statement>,
    /// The kinds that most statements work on.
    pub palette: &'static [Kind],
    /// Most programs are small, since those test the most for their cost.
    pub is_small: bool,
    pub registers: usize,
    pub subroutines: usize,
    /// How many of them recurse.
    pub recursion_percent: u32,
    /// How many take and give a fixed number of items.
    pub effect_percent: u32,
    pub huge_body: HugeBody,
    /// The stacks of which any may be current between statements.
    pub stacks: Vec<String>,
    pub item_kind: Kind,
    /// How many items those stacks always have between statements.
    pub floor: usize,
    /// The kind of the items on `side`, a stack that is only ever current for a moment.
    pub side_kind: Kind,
    pub balanced_percent: u32,
    /// How often a literal is at the edge of a representation.
    pub edge_percent: u32,
    /// How often a register starts with a value that is known only at run time.
    pub unknown_percent: u32,
    /// Whether `intpr` is on between statements.
    pub interrupt_printing: bool,
}

impl Profile {
    pub fn choose(rng: &mut Rng, odds: Odds) -> Self {
        let [uses_modules, uses_python, keeps_log, is_steady] =
            [odds.modules, odds.python, odds.log, odds.steady].map(|it| rng.u32(0..100) < it);
        let flat_statements = choose_statements(
            rng,
            &[
                (FLAT, true),
                (FLAT_WITH_MODULES, uses_modules),
                (ENDING, !is_steady),
                (ENDING_WITH_MODULES, uses_modules && !is_steady),
                (WITH_PYTHON, uses_python),
                (WITH_LOG, keeps_log),
            ],
        );
        let compound_statements =
            choose_statements(rng, &[(COMPOUND, true), (COMPOUND_WITH_MODULES, uses_modules)]);
        let statements = [flat_statements.clone(), compound_statements].concat();
        let palette = one_of(rng, PALETTES);
        let huge_body = match rng.u32(0..200) {
            _ if is_steady => HugeBody::Nowhere,
            0 => HugeBody::Main,
            1 => HugeBody::Subroutine,
            _ => HugeBody::Nowhere,
        };
        let many_registers = huge_body != HugeBody::Nowhere && rng.bool();
        // The optimiser gives up on copying code for each stack, and on holding their items.
        let stacks = one_of(rng, &[1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5, 12, 40]);
        let is_small = huge_body == HugeBody::Nowhere && (is_steady || rng.u32(0..8) > 0);
        let at_most = |most: usize, count: usize| if is_small { count.min(most) } else { count };
        let profile = Self {
            dialect: one_of(
                rng,
                &[Dialect::Manual, Dialect::Manual, Dialect::V1, Dialect::Upstream],
            ),
            uses_modules,
            uses_python,
            keeps_log,
            is_steady,
            statements,
            flat_statements,
            palette,
            is_small,
            registers: if many_registers {
                rng.usize(200..500)
            } else {
                at_most(2, rng.usize(1..10))
            },
            subroutines: at_most(2, one_of(rng, &[0, 0, 1, 1, 1, 2, 3, 4, 6])),
            recursion_percent: one_of(rng, &[0, 50, 100]),
            effect_percent: 60,
            huge_body,
            stacks: (0..at_most(2, stacks)).map(|index| format!("stack{index}")).collect(),
            item_kind: one_of(rng, palette),
            floor: one_of(rng, &[0, 0, 1, 3, 5]),
            side_kind: one_of(rng, &Kind::ALL),
            balanced_percent: one_of(rng, &[0, 20, 50, 100]),
            edge_percent: one_of(rng, &[0, 3, 10, 25, 50]),
            unknown_percent: one_of(rng, &[0, 30, 70, 100]),
            interrupt_printing: rng.u32(0..6) == 0,
        };
        if rng.u32(0..6) == 0 { profile.for_recursion() } else { profile }
    }

    /// Items stay in variables across a recursive call only if many things hold at once, which
    /// separate choices would seldom give.
    fn for_recursion(mut self) -> Self {
        self.stacks.truncate(1);
        let subroutines = self.subroutines.max(2);
        Self {
            subroutines,
            recursion_percent: 100,
            effect_percent: 100,
            balanced_percent: 100,
            ..self
        }
    }
}

fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Each table comes with whether it applies.
fn choose_statements(rng: &mut Rng, tables: &[(&Table, bool)]) -> Vec<Statement> {
    let mut statements = Vec::new();
    for &(statement, weight, percent) in tables.iter().filter(|it| it.1).flat_map(|it| it.0) {
        if rng.u32(0..100) < percent {
            statements.extend(iter::repeat_n(statement, weight * rng.usize(1..=3)));
        }
    }
    statements
}
