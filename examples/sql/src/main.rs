//! `sql [--check] [FILE]...` checks each file, or standard input, and outlines it.

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let mut paths = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let only_check = paths.extract_if(.., |path| path == Path::new("--check")).count() > 0;
    if paths.is_empty() {
        paths.push("-".into());
    }
    let mut status = 0;
    for path in &paths {
        match run(path, only_check) {
            Ok(true) => {}
            Ok(false) => status = status.max(1),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            Err(error) => {
                report(format_args!("error: {}: {error}", path.display()));
                status = 2;
            }
        }
    }
    ExitCode::from(status)
}

/// Gives whether the file is valid.
fn run(path: &Path, only_check: bool) -> io::Result<bool> {
    let (name, bytes) = (path.to_string_lossy(), read(path)?);
    let text = match str::from_utf8(&bytes) {
        Ok(text) => text,
        Err(error) => {
            report(format_args!("error: {name} is not UTF-8: {error}"));
            return Ok(false);
        }
    };
    let tree = sql::syntax::parse(text);
    let errors = sql::check(&tree);
    for error in &errors {
        report(format_args!("{}\n", error.render(&name, text)));
    }
    if !only_check {
        let mut out = BufWriter::new(io::stdout().lock());
        sql::write_outline(&tree, &mut out)?;
        out.flush()?;
    }
    Ok(errors.is_empty())
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `eprintln!` would panic on a closed pipe.
fn report(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
