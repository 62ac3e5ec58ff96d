//! Times the Vortex, Rotawheel and Mangle programs against other implementations.

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::measure::{Bench, Invocation};
use crate::table::{self, Table};

const PROGRAMS: [&str; 3] =
    ["collatz-steps.vvm", "trial-division-primes.whl", "sound-change.mangle"];

/// How many words a Mangle program is given.
const WORDS: usize = 1_000_000;

/// Each peer is `EXTENSION=COMMAND`. A program with a Lua twin has that as its peer by default.
pub fn table(bench: &Bench, peers: &[String], wanted: impl Fn(&str) -> bool) -> Result<Table> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/siblings");
    let words = bench.scratch("words");
    fs::write(&words, invented_words())?;
    let with_words = |command: Invocation| {
        Invocation::of("sh")
            .with(["-c", "exec \"$@\" <\"$0\" 2>/dev/null"])
            .with([&words])
            .with(command.0)
    };
    let headings =
        ["Program", "Time", "Peer's time", "Speed-up", "Speed-up over `vertigo interpret`"];
    let mut table = Table::new(headings.map(str::to_owned).into());
    for name in PROGRAMS.into_iter().filter(|name| wanted(name)) {
        eprintln!("timing {name}");
        // A peer may write files beside the source.
        let (source, twin) = (bench.scratch(name), folder.join(name).with_extension("lua"));
        fs::copy(folder.join(name), &source)?;
        let peer = match peer_for(name, peers)? {
            Some(command) => Some(command.with([&source])),
            None => twin.exists().then(|| Invocation::of("luajit").with([twin])),
        };
        let (compiled, mut peer) = (with_words(bench.build(&source)?), peer.map(with_words));
        let interpreter = with_words(bench.vertigo.with(["interpret"]).with([&source]));

        let expected = output_of(bench, &compiled)?;
        ensure!(output_of(bench, &interpreter)? == expected, "{name} differs when interpreted");
        // A peer may print a banner first.
        peer = peer.filter(|peer| output_of(bench, peer).is_ok_and(|it| it.ends_with(&expected)));
        if peer.is_none() {
            table.notes.push(format!("{name} has no peer that runs and prints the same."));
        }
        let (ours, theirs) = bench.race_against(compiled, &[peer, Some(interpreter)])?;
        let times =
            [name.to_owned(), table::time(ours), theirs[0].map(table::time).unwrap_or_default()];
        let speed_ups =
            theirs.iter().map(|it| table::ratio(it.map(|it| it.seconds / ours.seconds)));
        table.rows.push(times.into_iter().chain(speed_ups).collect());
    }
    Ok(table)
}

fn peer_for(program: &str, peers: &[String]) -> Result<Option<Invocation>> {
    for peer in peers {
        let malformed = || format!("`{peer}` is not EXTENSION=COMMAND");
        let (extension, command) = peer.split_once('=').with_context(malformed)?;
        let command = Invocation::parse(command).with_context(malformed)?;
        if Path::new(program).extension() == Some(extension.as_ref()) {
            return Ok(Some(command));
        }
    }
    Ok(None)
}

fn output_of(bench: &Bench, command: &Invocation) -> Result<Vec<u8>> {
    let path = bench.scratch("output");
    command.run(File::create(&path)?)?;
    Ok(fs::read(path)?)
}

/// Words of one to four syllables and an ending, somewhat like Latin, and always the same ones.
fn invented_words() -> String {
    const ONSETS: &str = ",b,c,d,f,g,k,l,m,n,p,r,s,t,v,sp,st,pr,tr";
    const VOWELS: &str = "a,e,i,o,u,a,e,i,o,u,ai,au,ae";
    const CODAS: &str = ",,,,n,s,r,l,t,m";
    const ENDINGS: &str = ",um,us,am,em,is,a";
    let [onsets, vowels, codas, endings] =
        [ONSETS, VOWELS, CODAS, ENDINGS].map(|list| list.split(',').collect::<Vec<_>>());
    let (mut rng, mut words) = (Rng::with_seed(1), String::new());
    for _ in 0..WORDS {
        let syllables = [&onsets, &vowels, &codas].repeat(rng.usize(1..=4));
        words.extend(syllables.into_iter().chain([&endings]).map(|it| it[rng.usize(..it.len())]));
        words.push('\n');
    }
    words
}
