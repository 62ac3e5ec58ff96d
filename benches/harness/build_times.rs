//! Times the compiler on huge programs, in the shapes that make compilers take quadratic time.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use anyhow::{Result, ensure};

use crate::measure::Bench;
use crate::table::{self, Table};

const LONG: [usize; 2] = [10_000, 100_000];
/// 50 loops, and 500.
const MANY_LOOPS: [usize; 2] = [200, 2000];

/// Writes a program of about that many lines, whose work depends on `LIN0`.
pub type Shape = fn(&mut dyn Write, usize) -> io::Result<()>;

pub const SHAPES: [(&str, Shape, [usize; 2]); 7] = [
    ("branches", branches, LONG),
    ("registers", registers, LONG),
    ("subroutines", subroutines, LONG),
    ("nested loops", nested_loops, MANY_LOOPS),
    ("loops in a row", loops_in_a_row, MANY_LOOPS),
    ("crowded loops", crowded_loops, [124, 1240]),
    ("overlapping loops", overlapping_loops, LONG),
];

/// The other languages' shapes, each with its extension. They take no argument.
const SIBLING_SHAPES: [(&str, &str, Shape); 2] =
    [("Vortex jumps", "vvm", vortex_jumps), ("Rotawheel jumps", "whl", rotawheel_jumps)];

pub fn table(bench: &Bench, wanted: impl Fn(&str) -> bool) -> Result<Table> {
    let headings = ["Shape", "Lines", "Build time", "÷ hello world", "÷ shorter", "Memory"];
    let mut table = Table::new(headings.map(str::to_owned).to_vec());
    let hello = bench.hello_world()?;
    let own = SHAPES.map(|(name, write, lengths)| (name, "vtgo", write, lengths));
    let siblings = SIBLING_SHAPES.map(|(name, extension, write)| (name, extension, write, LONG));

    for (name, extension, write, lengths) in
        own.into_iter().chain(siblings).filter(|it| wanted(it.0))
    {
        let source = bench.scratch("huge").with_extension(extension);
        let argument = (extension == "vtgo").then_some("3");
        let mut shorter: Option<f64> = None;
        for lines in lengths {
            eprintln!("building {lines} lines of {name}");
            let mut file = BufWriter::new(File::create(&source)?);
            write(&mut file, lines)?;
            file.flush()?;

            // The huge program goes last, so its executable is the one that is left.
            let builds = bench.race(&[&hello, &source].map(|it| bench.build_command(it)))?;
            let (small, huge) = (builds[0], builds[1]);
            let interpreted = bench.vertigo.with(["interpret"]).with([&source]);
            let [ours, expected] = [bench.latest_executable(), interpreted]
                .map(|it| bench.output_of(&it.with(argument)));
            ensure!(ours? == expected?, "{lines} lines of {name} differ when interpreted");

            table.rows.push(vec![
                name.to_owned(),
                lines.to_string(),
                table::time(huge),
                table::ratio(Some(huge.seconds / small.seconds)),
                table::ratio(shorter.map(|shorter| huge.seconds / shorter)),
                table::memory(huge),
            ]);
            shorter = Some(huge.seconds);
        }
    }
    ensure!(!table.rows.is_empty(), "no shape has such a name");
    Ok(table)
}

/// Thousands of branches in one loop.
fn branches(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    writeln!(out, "REG total\nREG rest\nMATH ADD total 0 0\nMATH ADD LTM LIN0 0\nLOOP")?;
    for branch in 0..lines / 5 {
        writeln!(out, "MATH MOD rest total {}\nCMP rest CLI", branch % 13 + 2)?;
        writeln!(out, "JUMPEQ skip{branch}\nMATH ADD total total {branch}\nPOINT skip{branch}")?;
    }
    writeln!(out, "ENDLOOP\nMATH ADD ODA total 0")
}

/// Thousands of registers, all live round one loop.
fn registers(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    let count = lines / 4;
    for register in 0..count {
        writeln!(out, "REG r{register}\nMATH ADD r{register} LIN0 {register}")?;
    }
    writeln!(out, "MATH ADD LTM LIN0 0\nLOOP")?;
    for register in 0..count {
        let previous = (register + count - 1) % count;
        writeln!(out, "MATH ADD r{register} r{register} r{previous}")?;
        writeln!(out, "MATH MOD r{register} r{register} 1000003")?;
    }
    writeln!(out, "ENDLOOP\nMATH ADD ODA r{} 0", count - 1)
}

/// Thousands of subroutines, of which each calls the next.
fn subroutines(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    let count = lines / 5;
    for index in 0..count {
        writeln!(out, "SUB step{index}\nMATH ADD total total {index}")?;
        writeln!(out, "CALL step{}\nMATH MOD total total 1000003\nENDSUB", index + 1)?;
    }
    writeln!(out, "SUB step{count}\nMATH MUL total total CLI\nENDSUB")?;
    writeln!(out, "REG total\nMATH ADD total 0 0\nMATH ADD LTM LIN0 0")?;
    writeln!(out, "LOOP\nCALL step0\nENDLOOP\nMATH ADD ODA total 0")
}

/// Each loop makes one pass, which the compiler cannot know.
const LOOP_START: &str = "MATH MINUS LTM LIN0 2\nLOOP\nMATH ADD total total CLI\n";

fn nested_loops(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    let (starts, ends) = (LOOP_START.repeat(lines / 4), "ENDLOOP\n".repeat(lines / 4));
    writeln!(out, "REG total\nMATH ADD total 0 0\n{starts}{ends}MATH ADD ODA total 0")
}

fn loops_in_a_row(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    let loops = format!("{LOOP_START}ENDLOOP\n").repeat(lines / 4);
    writeln!(out, "REG total\nMATH ADD total 0 0\n{loops}MATH ADD ODA total 0")
}

/// Ten loops, each over all of so many registers that their lives overlap in a long chain.
fn crowded_loops(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    const LOOPS: usize = 10;
    let count = lines * 3 / 41;
    for register in 0..count {
        writeln!(out, "REG r{register}\nMATH ADD r{register} LIN0 {register}")?;
    }
    for distance in 1..=LOOPS {
        writeln!(out, "MATH ADD LTM LIN0 0\nLOOP")?;
        for register in 0..count {
            writeln!(out, "MATH ADD r{register} r{register} r{}", (register + distance) % count)?;
        }
        writeln!(out, "ENDLOOP")?;
    }
    (0..count).try_for_each(|register| writeln!(out, "MATH ADD ODA r{register} 0"))
}

/// Each label may jump back to the one before.
fn overlapping_loops(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    writeln!(out, "REG total\nMATH ADD total LIN0 0")?;
    for label in 0..lines / 4 {
        let before = label.saturating_sub(1);
        writeln!(
            out,
            "POINT to{label}\nMATH ADD total total 1\nCMP total {label}\nJUMPLT to{before}"
        )?;
    }
    writeln!(out, "CMP total 0\nJUMPLT to{}\nMATH ADD ODA total 0", lines / 4 - 1)
}

/// Jumps to random places. A count runs out after a thousand steps, and none is taken from then on.
fn vortex_jumps(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    let (mut rng, count) = (fastrand::Rng::with_seed(1), lines / 7);
    writeln!(out, "PUSH 1000")?;
    for label in 0..count {
        let (next, target) = (label + 1, rng.usize(..count));
        writeln!(
            out,
            "to{label}:\nDUP\nJIZ to{next}\nSUBS 1\nMEMWRITE 0 {label}\nDUP\nJNZ to{target}"
        )?;
    }
    writeln!(out, "to{count}:\nMEMREAD 0")
}

/// The same, with the count in a cell.
fn rotawheel_jumps(out: &mut dyn Write, lines: usize) -> io::Result<()> {
    let (mut rng, count) = (fastrand::Rng::with_seed(1), lines as isize / 3);
    writeln!(out, "NEWV 0")?;
    for step in 0..count {
        let back = 3 * (step - rng.isize(0..count)) + 2;
        writeln!(out, "ADD 1\nCMP 1000\nJIZ {back}")?;
    }
    writeln!(out, "OUT")
}
