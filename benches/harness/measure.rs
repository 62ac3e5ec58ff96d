//! Runs commands, and takes their output, time and peak memory.
//!
//! Linux counts a parent's peak memory towards each child's, so nothing large is kept in memory
//! here, and no reading is below the few megabytes of this process.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;
use wait4::Wait4;

/// The words of a command, which unlike a [`Command`] can be copied and extended.
#[derive(Clone)]
pub struct Invocation(pub Vec<OsString>);

impl Invocation {
    pub fn of(program: impl AsRef<OsStr>) -> Self {
        Self(vec![program.as_ref().to_owned()])
    }

    /// A command as it would be typed to a shell.
    pub fn parse(text: &str) -> Result<Self> {
        let words = shlex::split(text).filter(|words| !words.is_empty());
        let words = words.with_context(|| format!("`{text}` is not a command"))?;
        Ok(Self(words.into_iter().map(Into::into).collect()))
    }

    pub fn with(&self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        let added = words.into_iter().map(|word| word.as_ref().to_owned());
        Self(self.0.iter().cloned().chain(added).collect())
    }

    pub fn run(&self, stdout: impl Into<Stdio>) -> Result<Measurement> {
        self.run_to_status(0, stdout.into(), Stdio::inherit())
    }

    pub fn run_to_status(&self, status: i32, stdout: Stdio, stderr: Stdio) -> Result<Measurement> {
        let text = self.0.join(" ".as_ref()).display().to_string();
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]).stdin(Stdio::null()).stdout(stdout).stderr(stderr);

        let start = Instant::now();
        let child = command.spawn().with_context(|| format!("cannot run `{text}`"))?;
        let ended = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(ended.status.code() == Some(status), "`{text}` ended with {}", ended.status);
        Ok(Measurement { seconds, megabytes: ended.rusage.maxrss as f64 / 1e6 })
    }
}

#[derive(Clone, Copy)]
pub struct Measurement {
    pub seconds: f64,
    pub megabytes: f64,
}

/// The compiler to measure, and a scratch folder.
pub struct Bench {
    pub vertigo: Invocation,
    pub rounds: u32,
    folder: TempDir,
}

impl Bench {
    pub fn new(vertigo: PathBuf, rounds: u32) -> Result<Self> {
        Ok(Self { vertigo: Invocation::of(vertigo), rounds, folder: TempDir::new()? })
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn hello_world(&self) -> Result<PathBuf> {
        let path = self.scratch("hello.vtgo");
        fs::write(&path, "CONCAT ODA \"Hello, \" \"world!\"\n")?;
        Ok(path)
    }

    pub fn build_command(&self, source: &Path) -> Invocation {
        self.vertigo.with(["build", "-o"]).with([&self.scratch("compiled"), source])
    }

    /// Builds an executable, which lasts until the next build.
    pub fn build(&self, source: &Path) -> Result<Invocation> {
        self.build_command(source).run(Stdio::null())?;
        Ok(self.latest_executable())
    }

    pub fn latest_executable(&self) -> Invocation {
        Invocation::of(self.scratch("compiled"))
    }

    /// A hash of what the command prints.
    pub fn output_of(&self, invocation: &Invocation) -> Result<u64> {
        let path = self.scratch("output");
        invocation.run(File::create(&path)?)?;
        let mut hasher = DefaultHasher::new();
        for byte in BufReader::new(File::open(path)?).bytes() {
            hasher.write_u8(byte?);
        }
        Ok(hasher.finish())
    }

    /// The quickest run of each command. They take turns, so a busy spell slows them all alike.
    pub fn race(&self, invocations: &[Invocation]) -> Result<Vec<Measurement>> {
        self.race_for(self.rounds, invocations)
    }

    pub fn race_for(&self, rounds: u32, invocations: &[Invocation]) -> Result<Vec<Measurement>> {
        let round = || -> Result<Vec<_>> {
            invocations.iter().map(|invocation| invocation.run(Stdio::null())).collect()
        };
        let mut quickest = round()?;
        for _ in 1..rounds {
            for (best, latest) in quickest.iter_mut().zip(round()?) {
                if latest.seconds < best.seconds {
                    *best = latest;
                }
            }
        }
        Ok(quickest)
    }

    /// As [`Self::race`], for a first command and for rivals that may be absent.
    pub fn race_against(
        &self,
        ours: Invocation,
        rivals: &[Option<Invocation>],
    ) -> Result<(Measurement, Vec<Option<Measurement>>)> {
        let entrants: Vec<_> = [ours].into_iter().chain(rivals.iter().flatten().cloned()).collect();
        let results = self.race(&entrants)?;
        let mut theirs = results[1..].iter().copied();
        let theirs = rivals.iter().map(|rival| rival.as_ref().and_then(|_| theirs.next()));
        Ok((results[0], theirs.collect()))
    }
}
