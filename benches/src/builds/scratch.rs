//! Small crates that are written under `target/` and built there.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::Instant;

use crate::{Outcome, own};

pub(super) struct Crate {
    folder: PathBuf,
}

impl Crate {
    /// A crate that has never been built, with its dependencies downloaded. `dependencies` is the
    /// end of its manifest.
    pub fn new(name: &str, dependencies: &str, files: &[(&str, &str)]) -> Outcome<Self> {
        let this = Self { folder: own("target/scratch").join(name) };
        if this.folder.exists() {
            fs::remove_dir_all(&this.folder)?;
        }
        fs::create_dir_all(this.folder.join("src/bin"))?;
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]");
        this.write("Cargo.toml", &format!("{package}\n{dependencies}"))?;
        // The same versions as in the races.
        this.write("Cargo.lock", include_str!("../../Cargo.lock"))?;
        files.iter().try_for_each(|(path, text)| this.write(path, text))?;
        this.cargo(&["fetch"])?;
        Ok(this)
    }

    pub fn write(&self, path: &str, text: &str) -> Outcome {
        Ok(fs::write(self.folder.join(path), text)?)
    }

    /// The seconds that `cargo build` takes, and how many crates it compiles.
    pub fn build(&self, arguments: &[&str]) -> Outcome<(f64, usize)> {
        let start = Instant::now();
        let output = self.cargo(&[&["build", "--offline"], arguments].concat())?;
        let crates = String::from_utf8_lossy(&output.stderr).matches("Compiling").count();
        Ok((start.elapsed().as_secs_f64(), crates))
    }

    pub fn binary(&self, profile: &str, name: &str) -> PathBuf {
        let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
        self.folder.join("target").join(profile).join(file)
    }

    /// Runs a debug binary in the crate's folder, and gives what it prints.
    pub fn run(&self, name: &str) -> Outcome<String> {
        let output = self.output(&mut Command::new(self.binary("debug", name)))?;
        Ok(String::from_utf8(output.stdout)?)
    }

    fn cargo(&self, arguments: &[&str]) -> Outcome<Output> {
        // A shared target folder or a compiler cache would make a cold build warm.
        let settings = [("CARGO_TARGET_DIR", "target"), ("RUSTC_WRAPPER", "")];
        self.output(crate::cargo().args(arguments).envs(settings))
    }

    fn output(&self, command: &mut Command) -> Outcome<Output> {
        let output = command.current_dir(&self.folder).output()?;
        if output.status.success() {
            return Ok(output);
        }
        Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into())
    }
}
