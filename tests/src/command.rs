//! Runs the `ll1-gen` command.

use std::io::Write;
use std::process::{Command, Stdio};

/// What a finished command left.
#[derive(Debug)]
pub struct Output {
    /// The exit status; `None` after a signal.
    pub status: Option<i32>,
    /// Standard output.
    pub stdout: String,
    /// Standard error.
    pub stderr: String,
}

impl Output {
    /// Standard output as one JSON value.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// Runs `program` in the test package's folder, with `stdin` as its input.
pub fn run(program: &str, arguments: &[&str], stdin: &[u8]) -> Output {
    let mut child = Command::new(program)
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("the command starts");
    let mut pipe = child.stdin.take().expect("stdin is piped");
    let output = std::thread::scope(|scope| {
        // A command may end without reading its input.
        scope.spawn(move || pipe.write_all(stdin).ok());
        child.wait_with_output().expect("the command ends")
    });
    Output {
        status: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}

/// Runs the command: `ll1_gen!(["check", "-"], grammar)`. Standard input is optional.
#[macro_export]
macro_rules! ll1_gen {
    ($arguments:expr) => {
        $crate::ll1_gen!($arguments, "")
    };
    ($arguments:expr, $stdin:expr) => {
        $crate::command::run(
            env!("CARGO_BIN_EXE_ll1-gen-under-test"),
            &$arguments,
            AsRef::<[u8]>::as_ref(&$stdin),
        )
    };
}
