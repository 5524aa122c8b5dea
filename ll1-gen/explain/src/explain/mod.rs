//! Turns the problems of a refused grammar into diagnostics, with examples and tried fixes.
//!
//! Problems are gathered by `cause`, and `selection` picks the causes to show. `conflicts` and
//! `faults` put them into words, with inputs from `example` and ambiguities from `trees`. `fixes`
//! proposes patches, and keeps those that pass a `trial`, which asks `keeping` about their meaning.

mod advice;
mod ambiguities;
mod cause;
mod conflicts;
mod example;
mod faults;
mod fixes;
mod keeping;
mod lines;
mod marks;
mod respell;
mod selection;
mod trees;
mod trial;

pub use ambiguities::ambiguities;
use example::{END_TOKENS, Examples, Way};

use crate::analysis::{NonterminalId, ProductionId, Symbol, TokenSet, Use};
use crate::diagnostic::{Diagnostic, Span, list};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::index::{Id, IdVec};
use crate::lexer::Lexer;
use crate::plan::{Lowered, Problem, Refusal};
use crate::syntax::File;

/// A diagnostic points at no more places than this.
const MAX_LABELS: usize = 8;

/// `file` and `grammar` were read from `text`; `soft` is what the plan was given.
pub fn explain(
    text: &str,
    file: &File,
    grammar: &Grammar,
    lexer: Option<&Lexer>,
    soft: &IdVec<TokenId, Option<TokenId>>,
    refusal: &Refusal,
) -> Vec<Diagnostic> {
    let Refusal { lowered, problems, .. } = refusal;
    let case = Case {
        text,
        file,
        grammar,
        lexer,
        soft,
        lowered,
        problems,
        examples: Examples::new(lowered, soft),
    };
    case.diagnostics()
}

/// A refused grammar.
struct Case<'a> {
    text: &'a str,
    file: &'a File,
    grammar: &'a Grammar,
    /// `None` if the tokens have errors of their own.
    lexer: Option<&'a Lexer>,
    soft: &'a IdVec<TokenId, Option<TokenId>>,
    lowered: &'a Lowered,
    problems: &'a [Problem],
    examples: Examples<'a>,
}

impl Case<'_> {
    fn describe(&self, cause: &cause::Cause) -> Diagnostic {
        self.examples.renew();
        match cause.problems[0] {
            Problem::Conflict(first) => self.conflict(cause, first),
            Problem::LeftRecursion(cycle) => self.left_recursion(cause, cycle),
            Problem::NullableRepeat(repeat) => self.nullable_repeat(*repeat),
            Problem::DerivesNothing(rules) => self.derives_nothing(rules),
            Problem::NoPrecedence { rule, span, .. } => self.no_precedence(cause, *rule, *span),
            Problem::ImpossibleGuard(guard) => self.impossible_guard(*guard),
            Problem::TooLarge(decision) => self.too_large(*decision),
        }
    }

    fn rule_of(&self, nonterminal: NonterminalId) -> RuleId {
        self.lowered.origins[nonterminal].rule
    }

    fn head_of(&self, (production, _): Use) -> NonterminalId {
        self.lowered.head(production)
    }

    /// The rule that stands at a place, unless a token or a helper does.
    fn rule_at(&self, (production, place): Use) -> Option<RuleId> {
        match self.lowered.cfg.productions[production].body[place] {
            Symbol::Nonterminal(id) if id.index() < self.grammar.rules.len() => {
                Some(self.rule_of(id))
            }
            _ => None,
        }
    }

    /// FIRST of a production, and whether it is nullable.
    fn first(&self, production: ProductionId) -> (TokenSet, bool) {
        self.lowered.sets.first_of(&self.lowered.cfg.productions[production].body)
    }

    fn rule_name(&self, rule: RuleId) -> String {
        format!("`{}`", self.grammar.rules[rule].name)
    }

    fn token_names(&self, tokens: impl IntoIterator<Item = TokenId>) -> String {
        let name = |token| match token {
            TokenId::EOF => "the end of input".to_owned(),
            _ => format!("`{}`", self.grammar.show_token(token)),
        };
        list(tokens.into_iter().map(name), "or")
    }

    /// Rules that lead to one another; a long chain loses its middle.
    fn chain(&self, rules: impl IntoIterator<Item = RuleId>, link: &str) -> String {
        let mut names: Vec<String> = rules.into_iter().map(|rule| self.rule_name(rule)).collect();
        if names.len() > 2 * MAX_LABELS {
            let middle = MAX_LABELS..names.len() - MAX_LABELS / 2;
            names.splice(middle.clone(), [format!("({} more rules)", middle.len())]);
        }
        names.join(link)
    }

    /// An input as JSON spells it, with `...` for the start of a very long one, and as a note does.
    fn spell(&self, way: &Way) -> (Vec<String>, String) {
        let (tokens, is_whole) = self.examples.tokens(way);
        let spellings =
            tokens.iter().map(|&token| self.grammar.tokens[token].spelling().to_owned());
        let words: Vec<String> =
            (!is_whole).then(|| "...".to_owned()).into_iter().chain(spellings).collect();
        let count = way.length.saturating_add(way.lookahead.len() as u64);
        let shown = words[words.len().saturating_sub(END_TOKENS)..].join(" ").replace('\n', "\\n");
        let shown = match count {
            _ if is_whole && words.len() <= END_TOKENS => shown,
            u64::MAX => format!("... {shown} (more than 10^19 tokens)"),
            _ => format!("... {shown} ({count} tokens)"),
        };
        (words, shown)
    }

    fn with_example(&self, mut diagnostic: Diagnostic, way: Option<&Way>) -> Diagnostic {
        let Some(way) = way else { return diagnostic };
        let (words, shown) = self.spell(way);
        diagnostic.example = Some(words);
        let seen = match way.lookahead.len() {
            1 => "the last token".to_owned(),
            count => format!("the last {count} tokens"),
        };
        diagnostic.note(format!("the parser cannot choose at {seen} of: {shown}"))
    }
}

/// Adds a label, unless its place has one or the diagnostic has enough.
fn label_once(diagnostic: &mut Diagnostic, span: Span, text: impl FnOnce() -> String) {
    if diagnostic.labels.len() < MAX_LABELS && diagnostic.labels.iter().all(|label| label.0 != span)
    {
        diagnostic.labels.push((span, text()));
    }
}
