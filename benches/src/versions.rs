//! What the figures were taken with.

use std::process::Command;

const PEERS: [&str; 18] = [
    "chumsky",
    "full_moon",
    "lalrpop",
    "lelwel",
    "logos",
    "oxc_parser",
    "pest",
    "rustpython-parser",
    "serde_json",
    "sqlparser",
    "toml_edit",
    "tree-sitter",
    "tree-sitter-javascript",
    "tree-sitter-json",
    "tree-sitter-lua",
    "tree-sitter-python",
    "tree-sitter-sequel",
    "winnow",
];

/// Prints the processor, the compiler and the locked version of every peer.
pub fn print() {
    let lock: Vec<_> = include_str!("../Cargo.lock").lines().collect();
    let packages = lock.windows(2).filter_map(|pair| {
        let name = pair[0].strip_prefix("name = ")?.trim_matches('"');
        let version = pair[1].strip_prefix("version = ")?.trim_matches('"');
        PEERS.contains(&name).then(|| format!("{name} {version}"))
    });
    let parts: Vec<_> = processor().into_iter().chain(compiler()).chain(packages).collect();
    println!("Measured with: {}.", parts.join(", "));
}

fn processor() -> Option<String> {
    let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    let (_, name) = info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?;
    Some(format!("{} ({} cores)", name.trim(), std::thread::available_parallelism().ok()?))
}

fn compiler() -> Option<String> {
    let output = Command::new("rustc").arg("--version").output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.split(" (").next()?.trim().to_owned())
}
