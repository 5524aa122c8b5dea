//! `calc [LINE]...` evaluates each argument or, if there are none, each line of standard input.

use std::env;
use std::io::{self, BufRead, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use calc::Calculator;

fn main() -> ExitCode {
    let mut arguments = env::args_os().skip(1).map(|it| Ok(it.into_encoded_bytes())).peekable();
    let outcome = match arguments.peek() {
        Some(_) => run(arguments),
        None => run(std::iter::from_fn(read_line)),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Gives whether every line was valid.
fn run(lines: impl Iterator<Item = io::Result<Vec<u8>>>) -> io::Result<bool> {
    let mut calculator = Calculator::default();
    let mut is_valid = true;
    for bytes in lines {
        let bytes = bytes?;
        let line = String::from_utf8_lossy(&bytes);
        match calculator.evaluate(&line) {
            Ok(Some(value)) => writeln!(io::stdout(), "{value}")?,
            Ok(None) => {}
            Err(errors) => {
                let _ = writeln!(io::stderr(), "{}", errors.render("<line>", &line));
                is_valid = false;
            }
        }
    }
    Ok(is_valid)
}

fn read_line() -> Option<io::Result<Vec<u8>>> {
    if io::stdin().is_terminal() {
        let _ = write!(io::stderr(), "> ");
    }
    io::stdin().lock().split(b'\n').next()
}
