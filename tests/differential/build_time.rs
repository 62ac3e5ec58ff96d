//! Looks for programs whose build time is not linear. They are long and have extreme shapes, and
//! since they may never end, they are only built. The runner has the cap on the time for each line.

use std::collections::HashSet;

use fastrand::Rng;

use crate::campaign::{report, seeds};
use crate::case::{Case, Line};
use crate::execute::{Mode, Runner, is_debug_build};

const QUICK_COUNT: u64 = 8;

#[test]
fn long_programs_build_in_linear_time() {
    let (runner, mut failed) = (Runner::new(), Vec::new());
    for seed in seeds(QUICK_COUNT) {
        let case = generate(seed);
        let outcome = runner.run_case(Mode::OnlyBuilt, &case);
        let (lines, time) = (case.lines.len() as u32, outcome.processor_time);
        println!("{}: {lines} lines, {:.0?} for each", case.name, time / lines);
        if outcome.status != 0 {
            report(&case, &outcome, &format!("its build ends with {outcome}"));
            failed.push(seed);
        }
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
}

fn generate(seed: u64) -> Case {
    let mut shape = Shape::choose(Rng::with_seed(seed));
    let (extension, text) = match seed % 4 {
        0 => ("vvm", shape.vortex()),
        1 => ("whl", shape.rotawheel()),
        _ => ("vtgo", shape.vertigo()),
    };
    let lines =
        text.lines().map(|text| Line { text: text.to_owned(), in_library: false }).collect();
    Case {
        name: format!("fuzz-long-{extension}-{seed}"),
        extension,
        dialect: "manual",
        lines,
        ..Case::default()
    }
}

/// In a template, `R` stands for a register or a cell, `S` for a stack, `L` for a label, `F` for a
/// subroutine and `N` for a small number. Each comes after a `%`.
const VERTIGO: &[&str] = &[
    "MATH ADD %R %R %R",
    "MATH MUL %R %R %R",
    "MATH DIV %R %R %N",
    "MATH MOD %R %R %R",
    "INTEGER XOR %R %R %R",
    "CONCAT %R %R %N",
    "TEXT AT %R %R %R",
    "OPS EQUAL %R %R %R",
    "PUSH %R",
    "POP %R",
    "PPICK %R",
    "%S",
    "ARRAY GET %R %S %R",
    "ARRAY SET %S %R %R",
    "TABLE GET %R map %R 0",
    "MATH ADD ODA %R 0",
    "CMP %R %N\nJUMPLT %L",
    "CMP %R %R\nJUMPEQ %L",
    "CALL %F",
];

const VORTEX: &[&str] = &[
    "PUSH %N",
    "DUP",
    "SWAP",
    "ADD",
    "DIV",
    "MEMREAD %R",
    "MEMWRITES %R 1",
    "JIZ %L",
    "DUP\nJNZ %L",
    "MEMREAD %R\nJNZ %L",
];

const ROTAWHEEL: &[&str] = &[
    "NEWV %N",
    "ADD %N",
    "MOVVW 1",
    "CMP %N",
    "ADDARG",
    "OUT",
    "JIZ %L",
    "JIZ \"a\" %L",
    "DIV %N\nERRH %L",
    "CALL %F",
];

struct Shape {
    rng: Rng,
    statements: usize,
    registers: usize,
    stacks: usize,
    subroutines: usize,
    /// How far back and how far on a jump may lead.
    reach: [usize; 2],
    /// Whether each register is used in its turn, so that their lives overlap in a chain.
    takes_turns: bool,
    latest_register: usize,
}

impl Shape {
    fn choose(mut rng: Rng) -> Self {
        // From 100 up. A debug build of the compiler would take minutes over the longest.
        let spread: f64 = if is_debug_build() { 6.0 } else { 120.0 };
        let statements = (100.0 * spread.powf(rng.f64())) as usize;
        let mut one_of = |choices: &[usize]| choices[rng.usize(..choices.len())];
        Self {
            statements,
            registers: one_of(&[1, 4, 20, 90, 300]),
            stacks: one_of(&[1, 1, 3, 40]),
            subroutines: one_of(&[1, 1, 10, 1 + statements / 20]),
            reach: [(); 2].map(|()| one_of(&[0, 2, 30, statements])),
            takes_turns: one_of(&[0, 1]) == 1,
            latest_register: 0,
            rng,
        }
    }

    /// A few of the templates, since costs grow most where one thing is repeated.
    fn templates(&mut self, all: &[&'static str]) -> Vec<&'static str> {
        (0..self.rng.usize(1..7)).map(|_| all[self.rng.usize(..all.len())]).collect()
    }

    /// The statement of this index among so many. `label` spells the target of a jump.
    fn statement(
        &mut self,
        templates: &[&str],
        [index, count]: [usize; 2],
        label: impl Fn(usize) -> String,
    ) -> String {
        let mut pieces = templates[self.rng.usize(..templates.len())].split('%');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (hole, rest) in pieces.map(|piece| piece.split_at(1)) {
            let targets =
                index.saturating_sub(self.reach[0])..=(index + self.reach[1]).min(count - 1);
            text += &match hole {
                "R" => self.register(),
                "S" => format!("s{}", self.rng.usize(..self.stacks)),
                "F" => format!("f{}", self.rng.usize(..self.subroutines)),
                "L" => label(self.rng.usize(targets)),
                _ => self.rng.u8(1..10).to_string(),
            };
            text += rest;
        }
        text + "\n"
    }

    fn register(&mut self) -> String {
        let step = if self.takes_turns { 1 } else { self.rng.usize(..self.registers) };
        self.latest_register = (self.latest_register + step) % self.registers;
        format!("r{}", self.latest_register)
    }

    fn vertigo(&mut self) -> String {
        let mut text =
            "IMPORT array\nIMPORT integer\nIMPORT table\nIMPORT text\nTABLE NEW map\n".to_owned();
        text.extend((0..self.stacks).map(|it| format!("NEW s{it}\ns{it}\n")));
        text.extend((0..self.registers).map(|it| format!("REG r{it}\nPUSH LIN{it}\nPOP r{it}\n")));
        let (templates, count) =
            (self.templates(VERTIGO), self.statements.div_ceil(self.subroutines));
        for body in 0..self.subroutines {
            text += &format!("SUB f{body}\nMATH ADD LTM LIN0 0\nLOOP\n");
            for index in 0..count {
                text += &format!("POINT l{body}_{index}\n");
                text += &self.statement(&templates, [index, count], |it| format!("l{body}_{it}"));
            }
            text += &format!("ENDLOOP\nENDSUB\nCALL f{body}\n");
        }
        text.extend((0..self.registers).map(|it| format!("CONCAT ODA r{it} 0\n")));
        without_idle_labels(&text)
    }

    fn vortex(&mut self) -> String {
        let (templates, count) = (self.templates(VORTEX), self.statements);
        let labelled = |index| {
            format!(
                "l{index}:\n{}",
                self.statement(&templates, [index, count], |it| format!("l{it}"))
            )
        };
        // A cell is known by its number.
        let body = String::from_iter((0..count).map(labelled)).replace(" r", " ");
        format!("PUSH 1\nagain:\n{body}MEMREAD 0\nJNZ again\n")
    }

    fn rotawheel(&mut self) -> String {
        let (templates, count) = (self.templates(ROTAWHEEL), self.statements);
        let mut text = "NEWV 0\nINP\nCMP 0\n".to_owned();
        for index in 0..count {
            text += &self.statement(&templates, [index, count], |it| {
                (index as isize - it as isize).to_string()
            });
        }
        text.extend((0..self.subroutines).map(|it| format!("DEF f{it} 0\nNEWV {it}\nRET\n")));
        text
    }
}

/// Labels that nothing names would count as lines, and cost nothing.
fn without_idle_labels(text: &str) -> String {
    let jumps = text.lines().filter(|line| line.starts_with("JUMP"));
    let named: HashSet<_> = jumps.filter_map(|line| line.split(' ').nth(1)).collect();
    let is_idle =
        |line: &str| line.strip_prefix("POINT ").is_some_and(|label| !named.contains(label));
    text.lines().filter(|line| !is_idle(line)).flat_map(|line| [line, "\n"]).collect()
}
