//! Reading files and standard input; results to standard output, messages to standard error.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::{AutoStream, ColorChoice};

use super::{Failure, Outcome};
use crate::diagnostic::{self, Diagnostic, Source, has_errors, printable};

/// What messages call a file.
pub(super) fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(super) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The bytes of a file, or of standard input for `-`.
pub(super) fn read(path: &Path) -> Outcome<Vec<u8>> {
    static STDIN_IS_READ: AtomicBool = AtomicBool::new(false);
    let bytes = if !is_standard_stream(path) {
        std::fs::read(path)
    } else if STDIN_IS_READ.swap(true, Ordering::Relaxed) {
        return Err(Failure::Usage(
            "`-` is given twice, but standard input can be read only once".into(),
        ));
    } else {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    };
    bytes.map_err(|error| Failure::Usage(format!("cannot read {}: {error}", name(path))))
}

/// Writes a result, as it is, to standard output.
pub(super) fn print(text: &str) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}

/// Writes one value on one line.
pub(super) fn print_json(value: &serde_json::Value) -> Outcome {
    print(&format!("{value}\n"))
}

/// Lets `?` follow a write to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Usage(format!("cannot write the output: {error}")),
        }
    }
}

/// Whether standard error is a terminal whose user wants colour.
pub(super) fn has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Writes a text, as it is, to standard error.
pub(super) fn message(text: &str) {
    // There is nowhere left to report that this failed.
    let _ = if has_colour() {
        anstream::stderr().write_all(text.as_bytes())
    } else {
        io::stderr().write_all(text.as_bytes())
    };
}

/// Writes `error: ` and a line to standard error.
pub(super) fn error(text: &str) {
    let prefix = if has_colour() { "\x1b[1;91merror\x1b[0m" } else { "error" };
    message(&format!("{prefix}: {}\n", printable(text)));
}

/// Says why the grammar or the input is refused.
pub(super) fn refuse(reason: &str) -> Failure {
    error(reason);
    Failure::Refused
}

/// Shows diagnostics on standard error, and fails if one of them is an error.
pub(super) fn report(source: &Source, diagnostics: &[Diagnostic]) -> Outcome {
    message(&diagnostic::render(source, diagnostics, has_colour()));
    if has_errors(diagnostics) { Err(Failure::Refused) } else { Ok(()) }
}
