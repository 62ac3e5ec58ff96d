//! Times each compiled program against the same program in C, Lua and Python.

use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::measure::{Bench, Invocation, Measurement};
use crate::program::Program;
use crate::table::{self, Table, geometric_mean};

#[derive(Clone, Copy, PartialEq)]
pub enum Peer {
    C,
    LuaJit,
    CPython,
}

impl Peer {
    const ALL: [Self; 3] = [Self::C, Self::LuaJit, Self::CPython];

    pub fn name(self) -> &'static str {
        match self {
            Self::C => "C",
            Self::LuaJit => "LuaJIT",
            Self::CPython => "CPython",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::C => "c",
            Self::LuaJit => "lua",
            Self::CPython => "py",
        }
    }

    /// The compiler or interpreter, if it is installed.
    fn tool(self) -> Result<Invocation, &'static str> {
        let (tool, probe): (_, &[_]) = match self {
            Self::C => ("gcc", &["--version"]),
            Self::LuaJit => ("luajit", &["-v"]),
            Self::CPython => ("python3", &["-c", "import sys; print(sys.executable, end='')"]),
        };
        let answer = Command::new(tool).args(probe).output().ok();
        let answer = answer.filter(|answer| answer.status.success()).ok_or(tool)?;
        Ok(match self {
            // `python3` may be a version manager's script, whose time is not Python's.
            Self::CPython => Invocation::of(&*String::from_utf8_lossy(&answer.stdout)),
            _ => Invocation::of(tool),
        })
    }

    /// The command that runs a program's twin, if it has one.
    fn prepare(self, bench: &Bench, tool: &Invocation, of: &Program) -> Result<Option<Invocation>> {
        let Some(source) = of.twin(self.extension()) else { return Ok(None) };
        let mut command = tool.with([source]);
        if self == Self::C {
            let executable = bench.scratch("twin");
            // A fused multiply and add would round differently from Vertigo's two instructions.
            let build = command.with(["-O2", "-ffp-contract=off", "-lm", "-o"]).with([&executable]);
            build.run(Stdio::null())?;
            command = Invocation::of(executable);
        }
        Ok(Some(command.with([&of.size])))
    }
}

pub struct Row {
    pub name: String,
    pub ours: Measurement,
    /// In the order of [`Peer::ALL`].
    theirs: Vec<Option<Measurement>>,
}

impl Row {
    pub fn of(&self, peer: Peer) -> Option<Measurement> {
        self.theirs[peer as usize]
    }

    fn ratio_to(&self, peer: Peer) -> Option<f64> {
        Some(self.ours.seconds / self.of(peer)?.seconds)
    }
}

pub struct Results {
    pub rows: Vec<Row>,
    notes: Vec<String>,
}

impl Results {
    pub fn measure(bench: &Bench, programs: &[Program]) -> Result<Self> {
        let tools = Peer::ALL.map(|peer| (peer, peer.tool()));
        let notes = tools.iter().filter_map(|(peer, tool)| {
            let missing = tool.as_ref().err()?;
            Some(format!("{} is left out: `{missing}` is not installed.", peer.name()))
        });
        let mut results = Self { rows: Vec::new(), notes: notes.collect() };

        for program in programs {
            eprintln!("timing {} against its twins", program.name);
            let ours = bench.build(&program.path)?.with([&program.size]);
            let expected = bench.output_of(&ours)?;
            let mut twins = Vec::new();
            for (peer, tool) in &tools {
                let twin = tool.as_ref().map_or(Ok(None), |it| peer.prepare(bench, it, program))?;
                if let Some(twin) = &twin {
                    let (name, peer) = (&program.name, peer.name());
                    ensure!(
                        bench.output_of(twin)? == expected,
                        "{name} and its {peer} twin differ"
                    );
                }
                twins.push(twin);
            }
            let (ours, theirs) = bench.race_against(ours, &twins)?;
            results.rows.push(Row { name: program.name.clone(), ours, theirs });
        }
        Ok(results)
    }

    pub fn table(&self) -> Table {
        let mut peers = Peer::ALL.to_vec();
        peers.retain(|&peer| self.rows.iter().any(|row| row.of(peer).is_some()));
        let mut headings = vec!["Program".to_owned(), "Time".to_owned()];
        headings.extend(peers.iter().map(|peer| format!("÷ {}", peer.name())));
        headings.push("Memory".to_owned());
        headings.extend(peers.iter().map(|peer| format!("{} memory", peer.name())));

        let mut table = Table::new(headings);
        for row in &self.rows {
            let mut cells = vec![row.name.clone(), table::time(row.ours)];
            cells.extend(peers.iter().map(|&peer| table::ratio(row.ratio_to(peer))));
            cells.push(table::memory(row.ours));
            cells.extend(peers.iter().map(|&it| row.of(it).map(table::memory).unwrap_or_default()));
            table.rows.push(cells);
        }
        let mean = |&peer| geometric_mean(self.rows.iter().filter_map(|row| row.ratio_to(peer)));
        table.add_means(peers.iter().map(mean));
        table.notes.clone_from(&self.notes);
        table
    }
}
