//! Our parsers, behind functions that are not generic, so that they are compiled here and only here.

mod languages;
pub mod passes;
mod recovered;
mod variants;

mod chain {
    include!(concat!(env!("OUT_DIR"), "/chain.rs"));
}
mod fallback {
    include!(concat!(env!("OUT_DIR"), "/fallback.rs"));
}
mod javascript {
    include!(concat!(env!("OUT_DIR"), "/javascript.rs"));
}
mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}
mod json_value {
    include!(concat!(env!("OUT_DIR"), "/json_value.rs"));
}
mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}
mod python {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}
mod sql {
    include!(concat!(env!("OUT_DIR"), "/sql.rs"));
}
mod toml {
    include!(concat!(env!("OUT_DIR"), "/toml.rs"));
}

use std::ops::Range;

use entrant::{Built, Entrant, OURS, Race, accepted};
pub use ll1_runtime::Error;
use ll1_runtime::{Options, Span};
pub use recovered::{recovered, rendered};

/// The generated JSON module.
pub static JSON: &str = include_str!(concat!(env!("OUT_DIR"), "/json.rs"));
/// The generated Lua module.
pub static LUA: &str = include_str!(concat!(env!("OUT_DIR"), "/lua.rs"));

/// Our entrant in every race.
#[inline(never)]
pub fn entrants() -> Vec<Entrant> {
    let mut entrants = vec![
        Entrant {
            race: Race::JsonValidate,
            name: OURS,
            run: json_is_valid,
            build: |text| json_is_valid(text).then_some(Built::Nothing),
        },
        Entrant {
            race: Race::JsonTree,
            name: OURS,
            run: |text| accepted(json::parse(text).into_result().ok()),
            build: json_outline,
        },
        Entrant {
            race: Race::JsonValue,
            name: OURS,
            run: |text| accepted(json_value::parse(text).ok()),
            build: |text| json_value::parse(text).ok().map(Built::Value),
        },
        Entrant {
            race: Race::LuaTree,
            name: OURS,
            run: |text| accepted(lua::parse(text).into_result().ok()),
            build: |text| lua_tokens(text).map(Built::Spans),
        },
        Entrant {
            race: Race::TomlTree,
            name: OURS,
            run: |text| accepted(toml::parse(text).into_result().ok()),
            build: toml_scalars,
        },
    ];
    entrants.extend(languages::entrants());
    entrants.extend(variants::entrants());
    entrants
}

/// Whether `validate` accepts the text.
#[inline(never)]
pub fn json_is_valid(text: &str) -> bool {
    json::validate(text).is_ok()
}

fn json_outline(text: &str) -> Option<Built<'_>> {
    let tree = json::parse(text).into_result().ok()?;
    let nodes = tree.root().descendants();
    let nodes = nodes.filter(|node| matches!(node.kind(), json::Rule::Value | json::Rule::Member));
    Some(Built::Spans(nodes.map(|node| range(node.span())).collect()))
}

fn toml_scalars(text: &str) -> Option<Built<'_>> {
    use toml::Rule::{Boolean, DateTime, Float, Integer, String};
    let tree = toml::parse(text).into_result().ok()?;
    let nodes = tree.root().descendants();
    let nodes =
        nodes.filter(|it| matches!(it.kind(), Boolean | DateTime | Float | Integer | String));
    Some(Built::Spans(nodes.map(|node| range(node.span())).collect()))
}

/// The tokens in the tree of a valid Lua file, without white space, comments or a `#!` line.
#[inline(never)]
pub fn lua_tokens(text: &str) -> Option<Vec<Range<usize>>> {
    let tree = lua::parse(text).into_result().ok()?;
    let tokens = tree.tokens().filter(|it| !it.is_skipped() && it.kind() != lua::Token::Shebang);
    Some(tokens.map(|token| range(token.span())).collect())
}

/// The syntax errors of a Lua file.
#[inline(never)]
pub fn lua_errors(text: &str) -> Vec<Error> {
    lua::parse(text).errors().to_vec()
}

/// The offset of every statement in a Lua file, in order.
#[inline(never)]
pub fn lua_statements(text: &str) -> Vec<usize> {
    let tree = lua::parse(text);
    let blocks = tree.root().descendants().filter(|node| node.kind() == lua::Rule::Block);
    let mut starts: Vec<_> =
        blocks.flat_map(|it| it.children()).map(|it| it.span().start).collect();
    starts.sort_unstable();
    starts
}

/// A grammar without values.
#[derive(Clone, Copy)]
pub enum Language {
    Json,
    Lua,
    Sql,
    Python,
    JavaScript,
    /// Any number of the tokens `x` and `x+y`.
    Fallback,
}

/// Builds a tree, and shows `inspect` its errors while it is alive. The cap on errors is lifted, so
/// that recovery has to read all of a broken text.
#[inline(never)]
pub fn with_tree(language: Language, text: &str, inspect: &mut dyn FnMut(&[Error])) {
    let options = Options::new().max_errors(usize::MAX);
    match language {
        Language::Json => inspect(json::parse_with(text, options).errors()),
        Language::Lua => inspect(lua::parse_with(text, options).errors()),
        Language::Sql => inspect(sql::parse_with(text, options).errors()),
        Language::Python => inspect(python::parse_with(text, options).errors()),
        Language::JavaScript => inspect(javascript::parse_module_with(text, options).errors()),
        Language::Fallback => inspect(fallback::parse_with(text, options).errors()),
    }
}

fn range(span: Span) -> Range<usize> {
    span.start..span.end
}
