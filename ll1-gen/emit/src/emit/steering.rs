//! Names and prints the sets of tokens with which the rules steer the lexer.

use heck::ToShoutySnakeCase;
use proc_macro2::Ident;

use super::docs::code;
use super::identifier::Scope;
use super::layout::{self, INDENT, fill};
use super::names::Names;
use crate::diagnostic::escaped;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::Lexer;
use crate::plan::{Allow, Plan, Program, Steering};

/// A set of more tokens is named after its first.
const MAX_NAMED: usize = 3;

pub(super) struct Steered {
    pub steering: Steering,
    /// One for each set.
    pub names: Vec<Ident>,
}

impl Steered {
    pub fn new(
        grammar: &Grammar,
        lexer: &Lexer,
        plan: &Plan,
        program: &Program,
        names: &Names,
    ) -> Option<Self> {
        let steering = Steering::new(grammar, lexer, plan, program)?;
        let mut scope = Scope::default();
        let names = steering.sets.iter().map(|set| scope.claim(&name(set, names))).collect();
        Some(Self { steering, names })
    }

    /// The items of the module `tables`.
    pub fn items(&self, grammar: &Grammar) -> String {
        let Steering { sets, places, lookahead, .. } = &self.steering;
        let words =
            |words: &[u64]| Vec::from_iter(words.iter().map(|&it| hexadecimal(it))).join(", ");
        let mut constants = String::from("use super::super::runtime::v1::Allow;\n");
        for (set, name) in sets.iter().zip(&self.names) {
            constants += &format!(
                "\n/// {}\npub(in super::super) const {name}: &Allow<'static> = &Allow::new(&[{}], &[{}]);\n",
                escaped(&description(grammar, set)),
                words(&set.own),
                words(&set.inherited),
            );
        }
        let used = places.iter().rposition(|&set| set != 0).map_or(0, |last| last + 1);
        format!(
            "\n/// The tokens that the rules allow next, of those for which the lexer has to know.\n\
             #[rustfmt::skip]\n\
             pub(super) mod allowed {{\n{}}}\n\n\
             /// The sets, and which of them holds at each address.\n\
             #[rustfmt::skip]\n\
             pub(super) static STEERING: Steering<'static> = Steering::new(\n\
             {INDENT}&[\n{}{INDENT}],\n\
             {INDENT}&[\n{}{INDENT}],\n\
             {INDENT}{lookahead},\n\
             );\n",
            layout::indent(&constants),
            fill(2, self.names.iter().map(|name| format!("allowed::{name}"))),
            fill(2, places[..used].iter().map(u16::to_string)),
        )
    }
}

fn hexadecimal(word: u64) -> String {
    if word == 0 { "0".to_owned() } else { format!("{word:#x}") }
}

fn name(Allow { tokens: [own, inherited], .. }: &Allow, names: &Names) -> String {
    let word = |&token: &TokenId| names.tokens[token].to_string().to_shouty_snake_case();
    let unsure = inherited.difference(own).map(|token| format!("MAYBE_{}", word(token)));
    let words: Vec<String> = own.iter().map(word).chain(unsure).collect();
    match &words[..] {
        [] => "NONE".to_owned(),
        [first, rest @ ..] if words.len() > MAX_NAMED => format!("{first}_OR_{}_MORE", rest.len()),
        _ => words.join("_OR_"),
    }
}

fn description(grammar: &Grammar, set: &Allow) -> String {
    let [own, inherited] = set.tokens.each_ref().map(|tokens| {
        Vec::from_iter(tokens.iter().map(|&token| code(&grammar.show_token(token)))).join(", ")
    });
    match (own.is_empty(), inherited.is_empty()) {
        (true, true) => "None of them.".to_owned(),
        (false, true) => format!("{own}."),
        (true, false) => format!("If the caller allows it: {inherited}."),
        (false, false) => format!("{own}. If the caller allows it: {inherited}."),
    }
}
