//! The runtime's own source as a nested module.

use ll1_runtime::source::{MODULES, ROOT};

use super::layout;

pub(super) fn runtime() -> String {
    let exports =
        ROOT.split_inclusive(';').filter_map(|item| item.find("pub use ").map(|at| &item[at..]));
    let mut body: String =
        exports.map(|export| export.replacen("use ", "use self::", 1) + "\n").collect();
    for (name, source) in MODULES {
        let visibility = if *name == "v1" { "#[doc(hidden)]\npub " } else { "" };
        body += &format!("\n{visibility}mod {name} {{\n{}}}\n", layout::indent(&nested(source)));
    }
    let allowed = [
        "dead_code",
        "missing_docs",
        "unused_imports",
        "clippy::collapsible_if",
        "clippy::pedantic",
    ];
    let doc = "A copy of the crate `ll1-runtime`, under MIT OR Apache-2.0.";
    layout::module(doc, &allowed, "runtime", &layout::indent(&body))
}

/// A top-level module of the runtime as it must read one level down in someone else's crate.
fn nested(source: &str) -> String {
    let mut text = String::new();
    let mut in_example = false;
    let mut has_alloc = !source.contains("alloc::");
    for line in source.lines() {
        // The examples name the crate, and would run among the user's own doc tests.
        let is_fence = line.trim_start().starts_with("/// ```");
        in_example ^= is_fence;
        if in_example || is_fence {
            continue;
        }
        if !has_alloc && !line.is_empty() && !line.starts_with("//!") {
            text += "extern crate alloc;\n\n";
            has_alloc = true;
        }
        text.extend([&line.replace("crate::", "super::"), "\n"]);
    }
    text
}
