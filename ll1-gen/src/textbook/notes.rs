//! Where the plain BNF of a grammar differs from what its generated parser does.

use super::bnf::Bnf;
use crate::analysis::NonterminalId;
use crate::analysis::deep::useful;
use crate::diagnostic::list;
use crate::grammar::{Grammar, TokenId};

/// What the textbook algorithms, looking `k` tokens ahead, leave out of account.
pub(crate) fn notes(grammar: &Grammar, bnf: &Bnf, k: usize) -> Vec<String> {
    let mut notes = Vec::new();
    let mut note = |applies: bool, text: &str| notes.extend(applies.then(|| text.to_owned()));
    note(
        !grammar.levels.is_empty(),
        "precedence lines are not taken into account: as written, operator rules are \
         left-recursive or ambiguous",
    );
    note(grammar.rewrite.is_some(), "`%rewrite` is not taken into account: rules are as written");
    note(
        !grammar.greedy.is_empty(),
        "`%greedy` changes no set and no class; it only picks a production in a cell that has several",
    );
    note(
        grammar.greedy.iter().any(|it| !it.rules.is_empty()),
        "`%greedy ... in` is taken to hold in every rule",
    );
    if grammar.has_scouts {
        note(true, &format!("`%lookahead *` is not taken into account: k is {k}"));
    } else if let Some((declared, _)) = grammar.lookahead {
        note(k < declared, &format!("`%lookahead {declared}` is not taken into account: k is {k}"));
    }
    note(
        grammar.tokens.iter().any(|token| token.soft.is_some()),
        "a `%soft` keyword counts as a terminal of its own; a trace reads it as the pattern token \
         only where the keyword does not fit",
    );
    note(
        k > 1 && !grammar.guards.is_empty(),
        "guards narrow only the sets for one token of lookahead; here they are taken to hold",
    );
    note(
        grammar.guards.iter().any(|guard| guard.gap != 0),
        "a guard that asks about a skipped token is taken to hold: the sets know no skipped text",
    );
    note(
        grammar.tokens.iter().any(|token| token.contextual.is_some() || token.is_named_skip),
        "a trace has the tokens that the generated parser would read; if the grammar is refused, \
         no rule steers the lexer",
    );
    note(
        grammar.has_external_tokens(),
        "`%extern` tokens come from your own lexer, so a trace meets none",
    );
    let mut written = grammar.tokens.entries().filter(|token| token.0 != TokenId::EOF);
    note(
        written.any(|token| token.1.spelling() == "$"),
        "the terminal `\"$\"` is not the end of input `$`, though JSON spells both alike",
    );
    let starts = &bnf.cfg.starts;
    note(starts.len() > 1, &format!("`$` follows each start rule: {}", names(bnf, starts)));

    let useful = useful(&bnf.cfg);
    let useless: Vec<_> =
        useful.ids().take(grammar.rules.len()).filter(|&id| !useful[id]).collect();
    note(
        !useless.is_empty(),
        &format!(
            "no sentence uses {}; `ll1-gen transform --reduce` removes useless rules",
            names(bnf, &useless)
        ),
    );
    notes
}

fn names(bnf: &Bnf, rules: &[NonterminalId]) -> String {
    list(rules.iter().map(|&rule| format!("`{}`", bnf.spelling.rule(rule))), "and")
}

/// `A ⇒ B … ⇒ A …`
pub(crate) fn cycle(bnf: &Bnf, rules: &[NonterminalId]) -> String {
    let name = |&rule: &NonterminalId| bnf.spelling.rule(rule);
    let later =
        rules.iter().skip(1).chain(rules.first()).map(|rule| format!(" ⇒ {} …", name(rule)));
    rules.first().map(name).unwrap_or_default().to_owned() + &later.collect::<String>()
}

/// `1 step`, `2 steps`
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
