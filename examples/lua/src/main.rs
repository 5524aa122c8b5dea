//! `lua [--check | --format] [FILE]...` checks each file, or standard input, and prints its outline
//! or its formatted text.

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

#[derive(Clone, Copy)]
enum Output {
    Nothing,
    Outline,
    Formatted,
}

fn main() -> ExitCode {
    let mut paths = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let mut has_flag =
        |flag: &str| paths.extract_if(.., |path| path == Path::new(flag)).count() > 0;
    let output = match (has_flag("--check"), has_flag("--format")) {
        (true, _) => Output::Nothing,
        (_, true) => Output::Formatted,
        _ => Output::Outline,
    };
    if paths.is_empty() {
        paths.push("-".into());
    }
    let mut status = 0;
    for path in &paths {
        match run(path, output) {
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
fn run(path: &Path, output: Output) -> io::Result<bool> {
    let (name, bytes) = (path.to_string_lossy(), read(path)?);
    let text = lua::decode(&bytes);
    let tree = lua::syntax::parse(&text);
    let errors = lua::check(&tree);
    for error in &errors {
        report(format_args!("{}\n", error.render(&name, &text)));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match output {
        Output::Outline => lua::write_outline(&tree, &mut out)?,
        Output::Formatted if text.as_bytes() != bytes => {
            return Err(io::Error::other(
                "only UTF-8 can be formatted, and no `#` line without `!`",
            ));
        }
        Output::Formatted if errors.is_empty() => out.write_all(lua::format(&tree).as_bytes())?,
        _ => {}
    }
    out.flush()?;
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
