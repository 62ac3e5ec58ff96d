//! Times the programs in `benches/scaling` at two sizes, to show that their costs are linear.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::measure::Bench;
use crate::table::{self, Table};

const SIZES: [&str; 2] = ["100000", "1000000"];

pub fn table(bench: &Bench, wanted: impl Fn(&str) -> bool) -> Result<Table> {
    let headings = ["Program", "Time for a million", "÷ a tenth", "Memory", "÷ a tenth"];
    let mut table = Table::new(headings.map(str::to_owned).into());
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/scaling"))?;
    let mut sources = folder.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    sources.sort();
    for source in sources {
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        if !wanted(&name) {
            continue;
        }
        eprintln!("timing {name} at two sizes");
        let executable = bench.build(&source)?;
        let runs = SIZES.map(|size| executable.with([size]).with([bench.scratch(size)]));
        let times = bench.race(&runs)?;
        let (tenth, whole) = (times[0], times[1]);
        table.rows.push(vec![
            name.into_owned(),
            table::time(whole),
            table::ratio(Some(whole.seconds / tenth.seconds)),
            table::memory(whole),
            table::ratio(Some(whole.megabytes / tenth.megabytes)),
        ]);
    }
    ensure!(!table.rows.is_empty(), "no program has such a name");
    Ok(table)
}
