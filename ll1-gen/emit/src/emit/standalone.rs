//! The runtime's own source as a nested module.

use ll1_runtime::source::{FILES, ROOT};
use quote::{ToTokens, quote};
use syn::{Item, ItemMod};

use super::layout;

const ALLOWED: &[&str] = &[
    "dead_code",
    "missing_docs",
    "unused_extern_crates",
    "unused_imports",
    "clippy::collapsible_if",
    "clippy::pedantic",
];

pub(super) fn runtime() -> String {
    let root = syn::parse_str::<syn::File>(ROOT).map(|file| file.items).unwrap_or_default();
    let doc = "A copy of the crate `ll1-runtime`, under MIT OR Apache-2.0.";
    layout::module(doc, ALLOWED, "runtime", &layout::indent(&items(&root, "")))
}

/// The items of the module at `path`, with each file written out where it is declared.
fn items(all: &[Item], path: &str) -> String {
    let print = |item: &Item| match item {
        Item::Mod(module) => nested(module, path).unwrap_or_default(),
        _ => layout::items(item.to_token_stream()),
    };
    all.iter().map(print).collect()
}

/// `None` for a module that is no part of a copy.
fn nested(module: &ItemMod, parent: &str) -> Option<String> {
    let ItemMod { attrs, vis, ident, .. } = module;
    let path = format!("{parent}{ident}");
    let body = match &module.content {
        Some((_, inner)) => items(inner, &format!("{path}::")),
        // Only in a crate's root does this line reach the modules inside.
        None if parent.is_empty() => format!("{}\nextern crate alloc;\n", file(&path)?),
        None => file(&path)?.to_owned(),
    };
    let docs = attrs.iter().filter(|attribute| attribute.path().is_ident("doc"));
    let head = layout::items(quote!(#(#docs)* #vis mod #ident;));
    Some(format!("\n{} {{\n{}}}\n", head.trim_end().trim_end_matches(';'), layout::indent(&body)))
}

fn file(path: &str) -> Option<&'static str> {
    FILES.iter().find(|file| file.0 == path).map(|file| file.1)
}
