//! Runs the examples in the README and under `docs/`.
//!
//! A fence with a file name after its language writes that file. An `ll1` fence without one must
//! be a grammar that is accepted. In a `console` fence each `$ ll1-gen` and `$ cargo run` line is
//! run, and must print what stands under it, where `...` is any lines. A `rust` fence without a
//! file name must be part of a module that the page has generated.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

struct Page {
    name: String,
    folder: PathBuf,
}

impl Page {
    fn run(path: &Path) -> usize {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("docs").join(&name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        let (page, text) = (Self { name, folder }, fs::read_to_string(path).unwrap());
        check_links(path, &text);

        let (mut lines, mut fences) = (text.lines(), 0);
        while let Some(opening) = lines.find(|line| line.starts_with("```")) {
            let info = opening.trim_start_matches('`');
            let closing = &opening[..opening.len() - info.len()];
            let body: String = lines
                .by_ref()
                .take_while(|line| *line != closing)
                .flat_map(|it| [it, "\n"])
                .collect();
            match info.split_whitespace().collect::<Vec<_>>()[..] {
                ["ll1"] => assert!(ll1_gen::is_accepted(&body), "{}:\n{body}", page.name),
                ["console"] => page.console(&body),
                ["rust"] => page.excerpt(&body),
                [_, file] => page.write(file, &body),
                _ => continue,
            }
            fences += 1;
        }
        fences
    }

    fn write(&self, file: &str, body: &str) {
        let path = self.folder.join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        if file == "Cargo.toml" {
            // The docs assume a checkout beside the crate. The lock file saves asking the registry.
            fs::copy(format!("{ROOT}/Cargo.lock"), self.folder.join("Cargo.lock")).unwrap();
            let checkout = format!("\"{}/", ROOT.replace('\\', "/"));
            let name = self.name.to_lowercase().replace('.', "-");
            let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
            let package = if body.contains("[package]") { "" } else { &package };
            let manifest = [package, &body.replace("\"../ll1-gen/", &checkout), "[workspace]\n"];
            fs::write(path, manifest.concat()).unwrap();
        } else {
            fs::write(path, body).unwrap();
        }
    }

    fn excerpt(&self, body: &str) {
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut files = fs::read_dir(&self.folder)
            .unwrap()
            .filter_map(|it| fs::read_to_string(it.unwrap().path()).ok());
        assert!(
            files.any(|file| words(&file).contains(&words(body))),
            "{}: no module has\n{body}",
            self.name
        );
    }

    fn console(&self, body: &str) {
        for step in format!("\n{body}").split("\n$ ").skip(1) {
            let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
            let words = shlex::split(line).unwrap();
            let (words, file) = match &words[..] {
                [command @ .., arrow, file] if arrow == ">" => (command, Some(file)),
                all => (all, None),
            };
            let mut command = match words[0].as_str() {
                "ll1-gen" => Command::new(ll1_tests::command_path!()),
                "cargo" => Command::new(env!("CARGO")),
                other => panic!("{}: cannot run `{other}`", self.name),
            };
            command.args(&words[1..]).current_dir(&self.folder);
            command.env("CARGO_TARGET_DIR", self.folder.with_file_name("target"));
            command.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_TERM_COLOR", "never");
            let output = command.output().unwrap();
            let mut printed = String::from_utf8_lossy(&output.stderr).into_owned();
            match file {
                Some(file) => fs::write(self.folder.join(file), output.stdout).unwrap(),
                None => printed += &String::from_utf8_lossy(&output.stdout),
            }
            let lines = |text: &str| {
                text.trim_end().lines().map(|it| it.trim_end().to_owned()).collect::<Vec<_>>()
            };
            assert!(fits(&lines(expected), &lines(&printed)), "{}: $ {line}\n{printed}", self.name);
        }
    }
}

fn fits(expected: &[String], printed: &[String]) -> bool {
    match expected {
        [] => printed.is_empty(),
        [first, rest @ ..] if first == "..." => {
            (0..=printed.len()).any(|at| fits(rest, &printed[at..]))
        }
        [first, rest @ ..] => printed.first() == Some(first) && fits(rest, &printed[1..]),
    }
}

fn check_links(page: &Path, text: &str) {
    let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
    for link in prose.flat_map(|part| part.split("](").skip(1)) {
        let file = link.split([')', '#']).next().unwrap();
        assert!(
            page.with_file_name(file).exists() || file.is_empty(),
            "{}: no {file}",
            page.display()
        );
    }
}

#[test]
fn every_example_does_what_its_page_says() {
    let docs = fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages: Vec<PathBuf> =
        docs.filter(|path| path.extension() == Some("md".as_ref())).collect();
    pages.extend(["README.md", "CONTRIBUTING.md"].map(|name| Path::new(ROOT).join(name)));
    // A page's failure is printed as it happens, and does not keep the others from being run.
    let results: Vec<_> =
        pages.iter().map(|page| std::panic::catch_unwind(|| Page::run(page))).collect();
    let fences: Option<usize> = results.into_iter().map(Result::ok).sum();
    assert!(fences.is_some_and(|count| count > 50), "{fences:?}");
}
