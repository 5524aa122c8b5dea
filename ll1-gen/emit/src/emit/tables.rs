//! The tables that recovery runs, laid out densely, and the numbering of kinds.

use std::fmt::Write;

use ll1_runtime::v1::Op;
use quote::quote;

use super::kinds;
use super::layout::{self, INDENT, fill};
use super::names::Names;
use super::steering::Steered;
use crate::diagnostic::escaped;
use crate::grammar::{Binding, Grammar, Switch, Token};
use crate::index::Id;
use crate::lexer::Lexer;
use crate::plan::{Fact, OwnLevel, Program, token_facts};

const DOC: &str = "The same decisions as data. When the rule functions stop at a mistake, the runtime \
    goes through\nthe input again with these, to find every error and to recover from it.";

pub(super) fn module(
    grammar: &Grammar,
    lexer: &Lexer,
    program: &Program,
    steered: Option<&Steered>,
    names: &Names,
) -> String {
    let token = kinds::numbering(quote!(Token), &names.tokens);
    let (import, rule_type, rule) = if grammar.has_values() {
        (quote!(Token), quote!(u16), None)
    } else {
        (quote!(Rule, Token), quote!(Rule), Some(kinds::numbering(quote!(Rule), &names.nodes)))
    };
    let steering = steered.map(|_| quote!(Steering,));
    let power = program.code.iter().any(|op| matches!(op, Op::Operator(_))).then(|| quote!(Power,));
    let mut body = layout::items(quote! {
        use super::runtime::v1::{Entry, Op::*, #power #steering Tables, TokenInfo};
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
    let facts = token_facts(grammar, lexer);
    let tokens = grammar.tokens.entries().map(|(id, token)| token_info(token, &facts[id]));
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
        program.lookahead,
    );
    body.extend(steered.map(|steered| steered.items(grammar)));
    layout::module(DOC, &["clippy::pedantic"], "tables", &layout::indent(&body))
}

fn code(grammar: &Grammar, program: &Program) -> String {
    let ops =
        |from: usize, to: usize| fill(2, program.code[from..to].iter().map(|&op| spelled(op)));
    let mut ends = program.rules.iter().map(|rule| rule.1).chain([program.code.len()]);
    let mut text = ops(0, ends.next().unwrap_or_default());
    for (&(rule, start), end) in program.rules.iter().zip(ends) {
        let name = escaped(&grammar.rules[rule].name);
        text += &format!("{INDENT}{INDENT}// {start}: {name}\n{}", ops(start, end));
    }
    text
}

fn spelled(op: Op) -> String {
    use Binding::*;
    let Op::Operator(power) = op else { return format!("{op:?}") };
    let of = |number| [Left, Right, Nonassoc, Prefix].map(|binding| OwnLevel { binding, number });
    let level = (1..u8::MAX).flat_map(of).find(|level| level.power() == power);
    level.map_or_else(String::new, |it| {
        format!("Operator(Power::{}({}))", method(it.binding), it.number)
    })
}

/// What the runtime's `Power` and `TokenInfo` call a kind of precedence line.
pub(super) fn method(binding: Binding) -> &'static str {
    match binding {
        Binding::Left => "left",
        Binding::Right => "right",
        Binding::Nonassoc => "nonassoc",
        Binding::Prefix => "prefix",
        Binding::Postfix => "postfix",
    }
}

fn token_info(token: &Token, facts: &[Fact]) -> String {
    let maker = if token.name.is_some() { "named" } else { "literal" };
    let mut calls = vec![format!("TokenInfo::{maker}({:?})", token.spelling())];
    for fact in facts {
        calls.push(match *fact {
            Fact::Text(_) if token.name.is_none() => continue,
            Fact::Text(text) => format!("text({text:?})"),
            Fact::ShownAs(name) => format!("shown_as({name:?})"),
            Fact::Skip => "skip()".to_owned(),
            Fact::AnyCase => "any_case()".to_owned(),
            Fact::Steered => "steered()".to_owned(),
            Fact::MayTie => "may_tie()".to_owned(),
            Fact::Gap(bit) => format!("gap({bit})"),
            Fact::Brackets(count) => format!("brackets({count})"),
            Fact::Soft(name) => format!("soft({name})"),
            Fact::ClosedBy(closer) => format!("closed_by({closer})"),
            Fact::Switch(Switch::Push(mode)) => format!("push({})", mode.index()),
            Fact::Switch(Switch::Goto(mode)) => format!("goto({})", mode.index()),
            Fact::Switch(Switch::Pop) => "pop()".to_owned(),
            Fact::Level(binding, level) => format!("{}({level})", method(binding)),
        });
    }
    calls.join(".")
}
