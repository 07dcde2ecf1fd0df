//! Standard input, output and error.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use wsdl_codegen::Diagnostic;

/// Whether to colour what goes to `stream`.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !is_set("NO_COLOR") && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A number with its noun: "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Writes a line to standard error. If that is closed, there is nowhere left to complain.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn report(diagnostics: &[Diagnostic]) {
    let colour = has_colour(&io::stderr());
    diagnostics.iter().for_each(|diagnostic| note(&format!("{}\n", diagnostic.render(colour))));
}

/// Writes an error that has no place to standard error.
pub fn fail(message: &str) -> ExitCode {
    note(&format!("error: {}", plain(message)));
    ExitCode::FAILURE
}

/// The bytes of a file, or with `-` of standard input. The error names the file.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let outcome =
        if path == Path::new("-") { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(path) };
    outcome.map_err(|error| format!("cannot read `{}`: {error}", path.display()))
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
pub fn print(text: &str) -> ExitCode {
    print_bytes(text.as_bytes())
}

/// The same for what a service sent: byte for byte, but on a terminal without the controls that would steer it.
pub fn print_received(bytes: &[u8]) -> ExitCode {
    if !io::stdout().is_terminal() {
        return print_bytes(bytes);
    }
    print(&plain_lines(&String::from_utf8_lossy(bytes)))
}

/// Someone else's text of several lines.
pub fn plain_lines(text: &str) -> String {
    text.lines().map(|line| plain(line) + "\n").collect()
}

/// Someone else's text on one line.
pub fn plain(text: &str) -> String {
    text.replace(wsdl_codegen::__private::is_steering, " ")
}

fn print_bytes(bytes: &[u8]) -> ExitCode {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            note(&format!("error: cannot write to standard output: {error}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
