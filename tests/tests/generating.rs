//! The ways to a module: the command, `generate` and `build`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use ll1_tests::ll1_gen;

const GOOD: &str = "/// A list.\nlist: usize = all:\"é\"* => {\n    all.len()\n};\n";
const REFUSED: &str = "list = list \"x\" | \"x\";\n";

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
fn how_a_file_is_saved_changes_nothing() {
    let module = ll1_gen::generate(GOOD).unwrap();
    let windows = format!("\u{FEFF}{}", GOOD.replace('\n', "\r\n"));
    assert_eq!(ll1_gen::generate(&windows).unwrap(), module);
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(windows.encode_utf16().flat_map(bytes));
    for saved in [windows.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(ll1_gen!(["-"], saved).stdout, module);
    }
}

#[test]
fn a_refusal_is_an_error_value_that_reads_well() {
    let error: Box<dyn std::error::Error + Send + Sync> =
        ll1_gen::generate(REFUSED).unwrap_err().into();
    assert!(error.to_string().starts_with("error[E304]"));
    assert!(format!("{error:?}").contains("1 | list = list"));
}

#[test]
fn the_output_file_changes_only_when_there_is_a_new_parser() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("parser.rs");
    let status = |grammar, flags: &[&str]| {
        ll1_gen!([&["-", "-o", text(&file)], flags].concat(), grammar).status
    };
    assert_eq!(status(GOOD, &["--check"]), Some(1));
    assert!(!file.exists());
    assert_eq!(status(GOOD, &[]), Some(0));
    assert_eq!(status(REFUSED, &[]), Some(1));
    assert_eq!(status(GOOD, &["--check"]), Some(0));
    assert_eq!(status(GOOD, &["--check", "--standalone"]), Some(1));
    assert_eq!(status("s = \"a\";", &["--check"]), Some(1));
    assert_eq!(fs::read_to_string(&file).unwrap(), ll1_gen::generate(GOOD).unwrap());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    fs::write(&file, GOOD).unwrap();
    assert_eq!(ll1_gen!([text(&file), "-o", text(&file)]).status, Some(2));
    assert_eq!(fs::read_to_string(&file).unwrap(), GOOD);
}

#[cfg(unix)]
#[test]
fn links_permissions_and_devices_stay_what_they_are() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (link, file) = (folder.path().join("link.rs"), folder.path().join("file.rs"));
    symlink("file.rs", &link).unwrap();
    assert_eq!(ll1_gen!(["-", "-o", text(&link)], "s = \"a\";").status, Some(0));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    assert_eq!(ll1_gen!(["-", "-o", text(&link)], GOOD).status, Some(0));
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(
        ll1_gen!(["-", "-o", "/dev/stdout"], GOOD).stdout,
        fs::read_to_string(&file).unwrap()
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_is_replaced_however_it_is_reached() {
    let folder = tempfile::tempdir().unwrap();
    let module = ll1_gen::generate(GOOD).unwrap();
    fs::write(folder.path().join("g.g"), GOOD).unwrap();
    for (command, kept) in [
        ("$0 g.g -o /proc/self/cwd/out", ""),
        ("$0 g.g -o /proc/self/fd/3 3<>out", ""),
        ("$0 g.g -o /dev/fd/3 3<>out", ""),
        ("$0 g.g -o /dev/stdout >>out", "old\n"),
        ("{ echo new; $0 g.g -o /dev/stdout; } >out", "new\n"),
    ] {
        fs::write(folder.path().join("out"), "old\n").unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", command, ll1_tests::command_path!()]).current_dir(&folder);
        assert!(shell.status().unwrap().success(), "{command}");
        let written = fs::read_to_string(folder.path().join("out")).unwrap();
        assert!(written == format!("{kept}{module}"), "{command}");
    }
}

/// With so little address space, no thread gets the stack that the generator asks for.
#[cfg(target_os = "linux")]
#[test]
fn generating_needs_no_second_thread() {
    let grammar = include_str!("../grammars/statements.g");
    let arguments = ["-c", "ulimit -v 200000; exec $0 -", ll1_tests::command_path!()];
    let output = ll1_tests::command::run("sh", &arguments, grammar.as_bytes());
    assert!(output.stdout == ll1_gen::generate(grammar).unwrap(), "{}", output.stderr);
}

#[test]
fn wrong_usage_and_missing_files_exit_with_2() {
    let cases: [(&[&str], &str); 5] = [
        (&[], "Usage"),
        (&["absent.g"], "cannot read absent.g"),
        (&["chekc", "json.g"], "did you mean `check`"),
        (&["-", "--check"], "--output"),
        (&["-", "-o", "absent/parser.rs"], "cannot write absent/parser.rs"),
    ];
    for (arguments, message) in cases {
        let output = ll1_gen!(arguments, GOOD);
        assert!(
            output.status == Some(2) && output.stdout.is_empty() && output.stderr.contains(message),
            "{output:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let grammar = concat!(env!("CARGO_MANIFEST_DIR"), "/textbook/expression.g");
    let mut command = Command::new(env!("CARGO_BIN_EXE_ll1-gen-under-test"));
    let output = command.arg(grammar).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let help = ll1_gen!(["--help"]).stdout;
    let listing =
        help.lines().skip_while(|it| *it != "Commands:").skip(1).take_while(|it| !it.is_empty());
    let commands: Vec<_> =
        listing.filter_map(|it| it.split_whitespace().next()).filter(|it| *it != "help").collect();
    assert!(commands.len() >= 13 && help.contains("Example"), "{help}");
    let script = ll1_gen!(["completions", "bash"]).stdout;
    for command in commands {
        assert!(
            ll1_gen!([command, "--help"]).stdout.contains(&format!("ll1-gen {command} ")),
            "{command}"
        );
        assert!(ll1_gen!([command, "--help"]).stdout.contains("Example"), "{command}");
        assert!(script.contains(command), "{command}");
    }
}

/// `build` reads the environment and may end the process, so this test runs itself as the script.
#[test]
fn a_build_script_leaves_a_fresh_parser_or_none() {
    if let Some(grammars) = std::env::var_os("GRAMMARS") {
        return std::env::split_paths(&grammars).for_each(ll1_gen::build);
    }
    let folder = tempfile::tempdir().unwrap();
    let build = |grammars: &[&str]| {
        let mut script = Command::new(std::env::current_exe().unwrap());
        script
            .args(["a_build_script", "--nocapture"])
            .current_dir(&folder)
            .env("OUT_DIR", folder.path());
        let output =
            script.env("GRAMMARS", std::env::join_paths(grammars).unwrap()).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        (output.status.success(), stdout, stderr)
    };
    let (grammar, parser) = (folder.path().join("list.g"), folder.path().join("list.rs"));

    fs::write(&grammar, "list = \"x\"*;\nlost = \"y\";\n").unwrap();
    let (ok, stdout, _) = build(&["list.g"]);
    assert!(ok && parser.exists());
    assert!(
        stdout.contains("cargo:rerun-if-changed=list.g\ncargo:warning=warning[W001]"),
        "{stdout}"
    );

    let (ok, _, stderr) = build(&["list.g", "other/list.g"]);
    assert!(!ok && stderr.contains("would both be written to list.rs"), "{stderr}");

    fs::write(&grammar, REFUSED).unwrap();
    let (ok, stdout, stderr) = build(&["list.g"]);
    assert!(!ok && !parser.exists() && stdout.contains("rerun-if-changed"));
    assert!(stderr.contains("error[E304]") && stderr.contains("list.g:1:8"), "{stderr}");
}
