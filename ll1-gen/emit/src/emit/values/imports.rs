//! What the names in the author's Rust stand for.
//!
//! Actions and types see the `%use` lines, the prelude, and nothing of the generator's, but for a few
//! fallbacks: `Span`, `Vec` and the `parse` functions. The author's imports come before those, globs
//! too. Generated code beside the author's keeps to names that the author does not use.

use proc_macro2::Ident;
use syn::UseTree;

use super::{code, declared};
use crate::emit::identifier::Scope;
use crate::grammar::{Grammar, Rust};
use crate::ordered::{Map, Set};

/// What generated code may call by name, and its path from the module above.
const GENERATED: &[(&str, &str)] = &[
    ("Errors", ""),
    ("Grammar", ""),
    ("Lexer", ""),
    ("Options", ""),
    ("Span", ""),
    ("Token", ""),
    ("Actions", "actions::"),
    ("ListStack", "runtime::v1::"),
    ("Message", "runtime::v1::"),
    ("Operators", "runtime::v1::"),
    ("Parsed", "runtime::v1::"),
    ("Power", "runtime::v1::"),
    ("Vec", "runtime::v1::"),
];
/// What it declares in the module of rule functions.
const DECLARED: &[&str] = &["Lists", "Parser", "Waiting"];

/// One name, or one glob, of a `%use` line.
struct Import {
    /// As a `use` line of its own has it, from the generated module.
    path: String,
    /// `None` for a glob.
    name: Option<String>,
}

pub(in crate::emit) struct Imports {
    all: Vec<Import>,
    /// The free names in types, and in actions.
    in_types: Set<String>,
    in_actions: Set<String>,
    /// What each of `GENERATED` and `DECLARED` is called.
    aliases: Map<&'static str, Ident>,
    /// Whether the author's `Span` is the runtime's unless a glob brings in another.
    span_falls_back: bool,
}

impl Imports {
    pub fn new(grammar: &Grammar) -> Self {
        let mut all = Vec::new();
        for line in &grammar.uses {
            if let Ok(item) = syn::parse_str::<syn::ItemUse>(&format!("use {};", line.text)) {
                flatten(&item.tree, if item.leading_colon.is_some() { "::" } else { "" }, &mut all);
            }
        }
        let types = grammar.rules.iter().filter_map(|rule| rule.value_type.as_ref());
        let types = types.chain(grammar.params.iter().map(|it| &it.1)).chain(&grammar.error_type);
        let types: Vec<&Rust> = types.collect();
        let actions = grammar.alternatives().flat_map(|it| &it.action).map(|it| &it.block);
        let [in_types, in_actions] = [types.clone(), actions.collect()]
            .map(|all| Set::from_iter(all.iter().flat_map(|rust| code::free_names(&rust.text))));

        let imported = Set::from_iter(all.iter().filter_map(|it| it.name.clone()));
        let may_be_ours = |name: &str, arity| {
            !imported.contains(name)
                && types.iter().all(|it| declared::has_arity(&it.text, name, arity))
        };
        let (is_our_vec, may_be_our_span) =
            (may_be_ours("Vec", 1), grammar.uses_spans() && may_be_ours("Span", 0));
        let has_globs = all.iter().any(|it| it.name.is_none());
        let roots = all.iter().filter_map(|it| Some(it.path.split("::").next()?.to_owned()));
        let mut theirs = &(&in_types | &in_actions) | &imported;
        theirs.extend(roots);
        let span_falls_back = may_be_our_span && has_globs && theirs.contains("Span");
        theirs.retain(|name| match name.as_str() {
            "Vec" => !is_our_vec,
            "Span" => !may_be_our_span || span_falls_back,
            _ => true,
        });
        let mut scope = Scope::reserving(theirs);
        let own = GENERATED.iter().map(|it| it.0).chain(DECLARED.iter().copied());
        let aliases = own.map(|name| (name, scope.claim(name))).collect();
        Self { all, in_types, in_actions, aliases, span_falls_back }
    }

    pub fn alias(&self, name: &str) -> &Ident {
        &self.aliases[name]
    }

    pub fn has_globs(&self) -> bool {
        self.all.iter().any(|import| import.name.is_none())
    }

    pub fn imports_by_name(&self, name: &str) -> bool {
        self.all.iter().any(|import| import.name.as_deref() == Some(name))
    }

    /// Whether a type says `Span`, and only rustc can tell whether a glob has one.
    pub fn types_need_resolved_span(&self) -> bool {
        self.span_falls_back && self.in_types.contains("Span")
    }

    /// The names that no rule function may have, because the types beside it may use them.
    pub fn names_beside_rules(&self) -> impl Iterator<Item = String> {
        self.for_types().into_iter().filter_map(|import| import.name.clone())
    }

    /// The `use` lines that the types need.
    pub fn lines_for_types(&self) -> impl Iterator<Item = String> {
        self.for_types()
            .into_iter()
            .map(|it| format!("use {};", code::placed(&it.path, Vec::new())))
    }

    fn for_types(&self) -> Vec<&Import> {
        let is_root =
            |name: &str| self.all.iter().any(|it| it.path.split("::").next() == Some(name));
        let is_needed = |name: &String| self.in_types.contains(name) || is_root(name);
        self.all.iter().filter(|import| import.name.as_ref().is_none_or(is_needed)).collect()
    }

    /// The items of the generated module that actions name and that nothing imports by name.
    pub fn fallbacks(&self, entries: impl Iterator<Item = String>) -> Vec<String> {
        let entries =
            entries.filter(|name| self.in_actions.contains(name) && !self.imports_by_name(name));
        self.span_falls_back.then(|| "Span".to_owned()).into_iter().chain(entries).collect()
    }

    /// The items of `use super::{ }` for the generated names that `text` has, but for `except`.
    pub fn generated_in(&self, text: &str, except: &str) -> Vec<String> {
        let used: Set<&str> = text.split(|it: char| !it.is_alphanumeric() && it != '_').collect();
        let mut items = Vec::new();
        for (name, path) in GENERATED.iter().filter(|it| it.0 != except) {
            let alias = self.aliases[name].to_string();
            // This one is declared under its alias.
            let name = if *name == "Actions" { &*alias } else { name };
            let rename = if alias == *name { String::new() } else { format!(" as {alias}") };
            items.extend(used.contains(&*alias).then(|| format!("{path}{name}{rename}")));
        }
        items
    }
}

fn flatten(tree: &UseTree, prefix: &str, found: &mut Vec<Import>) {
    let whole = |name: &Ident| match name == "self" && !prefix.is_empty() {
        true => prefix.trim_end_matches("::").to_owned(),
        false => format!("{prefix}{name}"),
    };
    let bare = |name: &str| Some(name.trim_start_matches("r#").to_owned());
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &format!("{prefix}{}::", path.ident), found),
        UseTree::Group(group) => group.items.iter().for_each(|it| flatten(it, prefix, found)),
        UseTree::Glob(_) => found.push(Import { path: format!("{prefix}*"), name: None }),
        UseTree::Name(leaf) => {
            let path = whole(&leaf.ident);
            found.push(Import { name: path.rsplit("::").next().and_then(bare), path });
        }
        UseTree::Rename(leaf) => {
            let path = format!("{} as {}", whole(&leaf.ident), leaf.rename);
            found.push(Import { path, name: bare(&leaf.rename.to_string()) });
        }
    }
}
