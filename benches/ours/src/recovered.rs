//! Our trees of broken texts, for the measures of recovery.

use entrant::{Element, Recovered, Report, Written};
use ll1_runtime::{Kind, Kinds, Tree, Visit};

use crate::{javascript, json, lua, python};

#[inline(never)]
pub fn recovered(language: Written, text: &str) -> Recovered {
    match language {
        Written::Lua => flatten(&lua::parse(text)),
        Written::Json => flatten(&json::parse(text)),
        Written::Python => flatten(&python::parse(text)),
        Written::JavaScript => flatten(&javascript::parse_module(text)),
    }
}

/// The errors as a user sees them. With `validate` each parser would be compiled twice, which changes
/// what is inlined into the one that is raced.
#[inline(never)]
pub fn rendered(language: Written, text: &str) -> String {
    let errors = match language {
        Written::Lua => lua::parse(text).into_result().err(),
        Written::Json => json::parse(text).into_result().err(),
        Written::Python => python::parse(text).into_result().err(),
        Written::JavaScript => javascript::parse_module(text).into_result().err(),
    };
    errors.map(|errors| errors.render("input", text).to_string()).unwrap_or_default()
}

fn flatten<K: Kinds>(tree: &Tree<'_, K>) -> Recovered {
    let (mut elements, mut depth) = (Vec::new(), 0);
    for visit in tree.root().walk() {
        let (is_token, kind, span) = match visit {
            Visit::Enter(node) => (false, node.kind().index(), node.span()),
            Visit::Token(token) => (true, token.kind().index(), token.span()),
            Visit::Leave(_) => {
                depth -= 1;
                continue;
            }
        };
        elements.push(Element { is_token, kind, start: span.start, end: span.end, depth });
        depth += usize::from(!is_token);
    }
    let report = |error: &ll1_runtime::Error| Report {
        at: error.span().start,
        opener: error.opener().map(|span| span.start),
        repair: error.repair().map(|repair| repair.span().start),
    };
    Recovered { elements, errors: tree.errors().iter().map(report).collect() }
}
