//! The tables that recovery runs, laid out densely, and the numbering of kinds.

use std::fmt::Write;

use quote::quote;

use super::kinds;
use super::layout::{self, INDENT, fill};
use super::names::Names;
use crate::diagnostic::escaped;
use crate::grammar::{Binding, Grammar, Switch, TokenId};
use crate::index::Id;
use crate::lexer::Lexer;
use crate::plan::{Plan, Program, TokenFacts, token_facts};

const DOC: &str = "The same decisions as data. When the rule functions stop at a mistake, the runtime \
    goes through\nthe input again with these, to find every error and to recover from it.";

pub(super) fn module(
    grammar: &Grammar,
    lexer: &Lexer,
    plan: &Plan,
    program: &Program,
    names: &Names,
) -> String {
    let token = kinds::numbering(quote!(Token), &names.tokens);
    let (import, rule_type, rule) = if grammar.has_values() {
        (quote!(Token), quote!(u16), None)
    } else {
        (quote!(Rule, Token), quote!(Rule), Some(kinds::numbering(quote!(Rule), &names.nodes)))
    };
    let mut body = layout::items(quote! {
        use super::runtime::v1::{Entry, Op::*, Tables, TokenInfo};
        use super::runtime::{Kind, Kinds};
        use super::{Grammar, #import};

        impl Kinds for Grammar {
            type Token = Token;
            type Rule = #rule_type;
        }
        #token
        #rule
    });

    let entries = program.entries.iter().map(|entry| format!("{entry:?}"));
    let facts = token_facts(grammar, &lexer.soft);
    let tokens = grammar.tokens.ids().map(|id| token_info(grammar, lexer, id, &facts[id]));
    let tokens: String = tokens.map(|info| format!("{INDENT}{INDENT}{info},\n")).collect();
    let edges = fill(2, program.edges.iter().map(|edge| format!("{edge:?}")));
    // Writing to a string cannot fail.
    let _ = write!(
        body,
        "\npub(super) const ENTRIES: &[Entry] = &[\n{}];\n\n\
         #[rustfmt::skip]\n\
         pub(super) static TABLES: Tables<'static> = Tables {{\n\
         {INDENT}tokens: &[\n{tokens}{INDENT}],\n\
         {INDENT}code: &[\n{}{INDENT}],\n\
         {INDENT}edges: &[\n{edges}{INDENT}],\n\
         {INDENT}labels: &{:?},\n\
         {INDENT}lookahead: {},\n\
         }};\n",
        fill(1, entries),
        code(grammar, program),
        program.labels,
        plan.lookahead,
    );
    layout::module(DOC, &["clippy::pedantic"], "tables", &layout::indent(&body))
}

fn code(grammar: &Grammar, program: &Program) -> String {
    let ops =
        |from: usize, to: usize| fill(2, program.code[from..to].iter().map(|op| format!("{op:?}")));
    let mut ends = program.rules.iter().map(|rule| rule.1).chain([program.code.len()]);
    let mut text = ops(0, ends.next().unwrap_or_default());
    for (&(rule, start), end) in program.rules.iter().zip(ends) {
        let name = escaped(&grammar.rules[rule].name);
        text += &format!("{INDENT}{INDENT}// {start}: {name}\n{}", ops(start, end));
    }
    text
}

fn token_info(grammar: &Grammar, lexer: &Lexer, id: TokenId, facts: &TokenFacts) -> String {
    let token = &grammar.tokens[id];
    let mut calls = match (&token.name, token.literal()) {
        (None, _) => vec![format!("TokenInfo::literal({:?})", token.spelling())],
        (Some(name), literal) => {
            let text = literal.map(|literal| format!("text({:?})", literal.text));
            [format!("TokenInfo::named({name:?})")].into_iter().chain(text).collect()
        }
    };
    calls.extend(token.display_name.as_ref().map(|name| format!("shown_as({name:?})")));
    calls.extend((token.skip || id == TokenId::SKIPPED).then(|| "skip()".to_owned()));
    calls.extend(lexer.soft[id].map(|name| format!("soft({})", name.index())));
    calls.extend(facts.closer.map(|closer| format!("closed_by({})", closer.index())));
    calls.extend(token.switch.map(|switch| match switch {
        Switch::Push(mode) => format!("push({})", mode.index()),
        Switch::Pop => "pop()".to_owned(),
    }));
    calls.extend(facts.levels.iter().map(|(binding, level)| match binding {
        Binding::Left => format!("left({level})"),
        Binding::Right => format!("right({level})"),
        Binding::Nonassoc => format!("nonassoc({level})"),
        Binding::Prefix => format!("prefix({level})"),
        Binding::Postfix => format!("postfix({level})"),
    }));
    calls.join(".")
}
