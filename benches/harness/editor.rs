//! Times the language server from a keystroke to its diagnostics, against `vertigo check`.

use std::fs;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::build_times::SHAPES;
use crate::measure::Bench;
use crate::table::{self, Table};

const LINES: usize = 10_000;
/// Deeper loops would be over the compiler's limit, so that shape is repeated.
const MOST_NESTED_LINES: usize = 2000;
const KEYSTROKES_PER_ROUND: u32 = 10;

pub fn table(bench: &Bench, wanted: impl Fn(&str) -> bool) -> Result<Table> {
    let headings = ["Shape", "Error", "Keystroke", "`vertigo check`", "÷ `check`"];
    let mut table = Table::new(headings.map(str::to_owned).to_vec());
    for (name, write, _) in SHAPES.into_iter().filter(|(name, ..)| wanted(name)) {
        let lines = if name == "nested loops" { MOST_NESTED_LINES } else { LINES };
        let mut text = Vec::new();
        (0..LINES / lines).try_for_each(|_| write(&mut text, lines))?;
        let text = String::from_utf8(text)?;
        for has_error in [false, true] {
            let (keystroke, check) = race(bench, &text, has_error)?;
            table.rows.push(vec![
                name.to_owned(),
                if has_error { "yes" } else { "no" }.to_owned(),
                table::duration(keystroke),
                table::duration(check),
                table::ratio(Some(keystroke / check)),
            ]);
        }
    }
    ensure!(!table.rows.is_empty(), "no shape has such a name");
    Ok(table)
}

/// The best time of each. They take turns, so a busy spell slows both alike.
///
/// The keystroke types the first character of a `MATH` in the middle, rightly or wrongly.
fn race(bench: &Bench, text: &str, has_error: bool) -> Result<(f64, f64)> {
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    let line = (lines.len() / 2..lines.len()).find(|&it| lines[it].starts_with('M'));
    let line = line.context("the shape has no `MATH`")?;
    let (typed, other) = if has_error { ("X", "M") } else { ("M", "X") };
    lines[line].replace_range(..1, typed);
    let (path, text) = (bench.scratch("edited.vtgo"), lines.join("\n"));
    fs::write(&path, &text)?;

    let steps =
        path.to_str().context("the scratch folder's name is not Unicode")?.split(['/', '\\']);
    let steps =
        steps.filter(|it| !it.is_empty()).map(|it| utf8_percent_encode(it, NON_ALPHANUMERIC));
    let uri = steps.fold("file://".to_owned(), |uri, step| format!("{uri}/{step}"));
    let mut server = Server::start(bench)?;
    let item = json!({ "uri": uri, "languageId": "vertigo", "version": 0, "text": text });
    server.diagnostics_after("textDocument/didOpen", json!({ "textDocument": item }))?;

    let mut version = 0;
    let mut press = |character: &str| {
        version += 1;
        let at = |column| json!({ "line": line, "character": column });
        let change = json!({ "range": { "start": at(0), "end": at(1) }, "text": character });
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        let (seconds, errors) = server.diagnostics_after("textDocument/didChange", params)?;
        ensure!(errors == usize::from(character == "X"), "the server found {errors} errors");
        Ok(seconds)
    };
    let check = bench.vertigo.with(["check"]).with([&path]);
    let mut best = (f64::INFINITY, f64::INFINITY);
    for _ in 0..bench.rounds * KEYSTROKES_PER_ROUND {
        press(other)?;
        best.0 = best.0.min(press(typed)?);
        best.1 = best
            .1
            .min(check.run_to_status(has_error.into(), Stdio::null(), Stdio::null())?.seconds);
    }
    server.stop()?;
    Ok(best)
}

struct Server {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn start(bench: &Bench) -> Result<Self> {
        let mut command = Command::new(&bench.vertigo.0[0]);
        let mut child = command
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
        let mut server = Self { child, input, output: BufReader::new(output) };
        server.request("initialize")?;
        Ok(server)
    }

    fn request(&mut self, method: &str) -> Result<Message> {
        self.exchange(Request::new(0.into(), method.into(), json!({})).into())
    }

    fn exchange(&mut self, message: Message) -> Result<Message> {
        let mut frame = Vec::new();
        message.write(&mut frame)?;
        self.input.write_all(&frame)?;
        Message::read(&mut self.output)?.context("the server has gone")
    }

    /// How long they took to come, and how many are errors.
    fn diagnostics_after(&mut self, method: &str, params: Value) -> Result<(f64, usize)> {
        let start = Instant::now();
        let answer = self.exchange(Notification::new(method.into(), params).into())?;
        let seconds = start.elapsed().as_secs_f64();
        // The server now frees the old analysis, which must not slow whatever is timed next.
        self.request("$/nothing")?;
        let answer = json!(answer);
        let diagnostics =
            answer["params"]["diagnostics"].as_array().context("no diagnostics came")?;
        Ok((seconds, diagnostics.iter().filter(|it| it["severity"] == 1).count()))
    }

    fn stop(mut self) -> Result<()> {
        self.request("shutdown")?;
        drop(self.input);
        ensure!(self.child.wait()?.success(), "the server failed");
        Ok(())
    }
}
