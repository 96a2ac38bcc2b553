//! How long the REPL and the language server take to answer, timed from outside the real binary.
//!
//! Run it with `cargo bench --bench interactive`.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

const RUNS: usize = 31;
const LINES: usize = 1_000;
const REPL_TARGET: Duration = Duration::from_millis(10);
const SERVER_TARGET: Duration = Duration::from_millis(50);
const URI: &str = "file:///benchmark/designs.brk";

struct Process {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Process {
    fn start(arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_brk"));
        let mut child = command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        Self { child, input, output }
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(self.output.read_line(&mut line).unwrap(), 0, "brk has gone");
        line
    }

    /// Enters text in the REPL. `:units` has a one-word answer, which marks the end of the one before it.
    fn enter(&mut self, text: &str) -> usize {
        self.input.write_all(format!("{text}\n:units\n").as_bytes()).unwrap();
        std::iter::repeat_with(|| self.line()).take_while(|line| !["si", "us"].contains(&line.trim_end())).count()
    }

    fn send(&mut self, message: &Value) {
        let body = message.to_string();
        self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let length = self.line().trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        self.line();
        let mut body = vec![0; length];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    fn request(&mut self, method: &str, params: &Value) -> Value {
        self.send(&json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        self.receive()["result"].take()
    }

    /// Sends the buffer's text, and gives how many errors the server finds in it.
    fn edit(&mut self, method: &str, text: &str) -> usize {
        let document = json!({ "uri": URI, "languageId": "brk", "version": 1, "text": "" });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }));
        self.receive()["params"]["diagnostics"].as_array().unwrap().iter().filter(|one| one["severity"] == 1).count()
    }

    fn finish(self) -> Option<i32> {
        let Self { mut child, input, output: _output } = self;
        drop(input);
        child.wait().unwrap().code()
    }
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn report(name: &str, target: Duration, run: impl FnMut() -> Duration) {
    let mut times: Vec<Duration> = std::iter::repeat_with(run).take(RUNS).collect();
    times.sort();
    let (median, slowest) = (times[RUNS / 2], times[RUNS - 1]);
    let verdict = if median <= target { "" } else { "  over the target" };
    println!("  {name:<36} {:>7.2} {:>8.2}{verdict}", 1e3 * median.as_secs_f64(), 1e3 * slowest.as_secs_f64());
}

fn heading(title: &str, target: Duration) {
    println!("\n{:<38} {:>7} {:>8}   (ms, {RUNS} runs, target {target:?})", title, "median", "slowest");
}

/// Each starter without a cam, by its model's name.
fn starters() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/library/starters");
    let read =
        |path: &Path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), std::fs::read_to_string(path).unwrap());
    let mut all: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| read(&entry.unwrap().path())).collect();
    all.retain(|(model, _)| model != "cam");
    all.sort();
    all
}

fn repl() {
    heading("REPL, entering a whole starter", REPL_TARGET);
    for (model, text) in starters() {
        let mut repl = Process::start(&[]);
        report(&model, REPL_TARGET, || {
            repl.enter(":reset");
            timed(|| assert!(repl.enter(&text) > 0))
        });
        assert_eq!(repl.finish(), Some(0));
    }
}

/// The starters over and over, each design under a name of its own.
fn long_file() -> String {
    let mut text = String::new();
    let single =
        starters().into_iter().filter(|(_, starter)| starter.lines().filter(|line| line.ends_with('<')).count() == 1);
    for (number, (model, starter)) in single.cycle().enumerate() {
        for line in starter.lines() {
            text += &if line.ends_with('<') { format!("{model} d{number} <\n") } else { format!("{line}\n") };
        }
        if text.lines().count() >= LINES {
            break;
        }
    }
    text
}

fn server() {
    let text = long_file() + "band_brake last <\n  drum 500mm\n>\n";
    let lines = text.lines().count();
    heading(&format!("language server, {lines} lines"), SERVER_TARGET);
    let mut server = Process::start(&["lsp"]);
    server.request("initialize", &json!({ "capabilities": {} }));
    server.edit("textDocument/didOpen", "");
    let half_typed = text.replace("last <\n  drum 500mm", "last <\n  drum 500mm; wr");
    let whole = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": lines, "character": 0 } });
    let position = json!({ "line": lines - 2, "character": 3 });
    let params = json!({ "textDocument": { "uri": URI }, "position": position, "range": whole });
    for (state, text, errors) in [("", &text, 0), (", half-typed", &half_typed, 1)] {
        let change = |server: &mut Process| assert_eq!(server.edit("textDocument/didChange", text), errors);
        report(&format!("change to diagnostics{state}"), SERVER_TARGET, || timed(|| change(&mut server)));
        // Each is the first request after a change, so it finds no more cached than it would in an editor.
        for (name, method) in [("hover", "hover"), ("completion", "completion"), ("inlay hints", "inlayHint")] {
            report(&format!("{name}{state}"), SERVER_TARGET, || {
                change(&mut server);
                timed(|| {
                    let result = server.request(&format!("textDocument/{method}"), &params);
                    assert!(!result.is_null() && result != json!([]), "no answer to {method}");
                })
            });
        }
    }
    server.request("shutdown", &Value::Null);
    assert_eq!(server.finish(), Some(0));
}

fn main() {
    repl();
    server();
}
