//! Holds the parser to what the rules say.
//!
//! A parser can refuse what its rules derive: `%greedy` and `%soft` rule out some steps of a
//! derivation, and the lexer never gives some sequences of tokens. `reach` finds the parts that no
//! input gets past, `sentences` makes inputs that use them, and `recognizer` tells whether the
//! parser takes those. `tiebreaks`, `tokens` and `precedence` put the findings into warnings, and
//! `contextual` looks for the line that mends those about tokens.

mod contextual;
mod misread;
mod modes;
mod precedence;
mod reach;
mod recognizer;
mod sentences;
mod tiebreaks;
mod tokens;

use std::cell::OnceCell;
use std::collections::VecDeque;

pub use contextual::contextual_line;
pub use recognizer::Recognizer;
pub use sentences::{Form, Sentence, Sentences};

use crate::analysis::{NonterminalId, Symbol};
use crate::diagnostic::{Diagnostic, escaped};
use crate::grammar::{Grammar, TokenId, switch_mode};
use crate::interpret::Interpreter;
use crate::lexer::{Lexer, layout_texts};
use crate::plan::{Lowered, Plan};
use crate::syntax::File;

/// One cause can cut off many parts; more warnings of a kind than this would bury the first.
const MAX_WARNINGS: usize = 12;

/// Warns of each declaration or token that keeps a verified grammar from meaning what it says.
pub fn warn(
    text: &str,
    file: &File,
    written: &Grammar,
    lexer: &Lexer,
    plan: &Plan,
    diags: &mut Vec<Diagnostic>,
) {
    let subject = Subject {
        text,
        file,
        grammar: plan.grammar(written),
        lexer,
        plan,
        lowered: &plan.lowered,
        sentences: OnceCell::new(),
        interpreter: OnceCell::new(),
        recognizer: Recognizer::new(&plan.lowered, &lexer.soft),
    };
    subject.warn_of_tiebreaks(diags);
    subject.warn_of_precedence(diags);
    // A lexer of the user's may give any token anywhere.
    if !written.has_external_tokens() {
        subject.warn_of_tokens(diags);
    }
}

struct Subject<'a> {
    text: &'a str,
    file: &'a File,
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    plan: &'a Plan,
    lowered: &'a Lowered,
    sentences: OnceCell<Sentences<'a>>,
    interpreter: OnceCell<Interpreter<'a>>,
    recognizer: Recognizer<'a>,
}

impl<'a> Subject<'a> {
    fn sentences(&self) -> &Sentences<'a> {
        self.sentences.get_or_init(|| Sentences::new(self.lowered))
    }

    fn interpreter(&self) -> &Interpreter<'a> {
        self.interpreter.get_or_init(|| Interpreter::new(self.grammar, self.lexer, self.plan))
    }

    /// Sentences are made with no regard to guards, so this asks those.
    fn is_derived(&self, sentence: &Sentence) -> bool {
        let rules = || Recognizer::new(self.lowered, &self.lexer.soft).without_concessions();
        self.lowered.gates.is_empty() || rules().accepts(sentence.start, &sentence.tokens)
    }

    fn name(&self, token: TokenId) -> String {
        format!("`{}`", self.grammar.show_token(token))
    }

    /// The nonterminals that `symbols` can end with, the nearest first.
    fn endings(&self, symbols: &[Symbol]) -> Vec<NonterminalId> {
        let Lowered { cfg, sets, .. } = self.lowered;
        let (mut found, mut seen) = (Vec::new(), cfg.nonterminals.map(|_| false));
        let mut pending = VecDeque::from([symbols]);
        while let Some(symbols) = pending.pop_front() {
            for id in symbols.iter().rev().map_while(|symbol| symbol.nonterminal()) {
                if !std::mem::replace(&mut seen[id], true) {
                    found.push(id);
                    pending.extend(
                        cfg.nonterminals[id].iter().map(|&it| &cfg.productions[it].body[..]),
                    );
                }
                if !sets.nullable[id] {
                    break;
                }
            }
        }
        found
    }

    /// Adds the input that shows a warning to be true.
    fn refusing(&self, warning: Diagnostic, input: String) -> Diagnostic {
        warning.note(format!("the rules derive this input, and the parser refuses it: {input}"))
    }

    fn show(&self, tokens: &[TokenId]) -> String {
        show_input(self.grammar, Some(self.lexer), tokens)
    }
}

/// A text for each token, with the space after it if the lexer skips one there. A token that has
/// no text stands as its name.
fn words(grammar: &Grammar, lexer: Option<&Lexer>, tokens: &[TokenId]) -> Vec<[String; 2]> {
    let mut modes = Vec::new();
    let mut words = Vec::new();
    let layout = layout_texts(grammar, tokens);
    for (index, &id) in tokens.iter().enumerate() {
        if let Some(word) = &layout[index] {
            words.push(word.clone());
            continue;
        }
        let token = &grammar.tokens[id];
        let mode = switch_mode(&mut modes, token);
        let is_spaced = layout.get(index + 1).is_some_and(Option::is_none)
            && lexer.is_none_or(|lexer| lexer.skips(grammar, mode, " "));
        let text = lexer.and_then(|lexer| lexer.spell(grammar, id));
        let gap = if is_spaced { " " } else { "" };
        words.push([text.unwrap_or_else(|| token.spelling().to_owned()), gap.to_owned()]);
    }
    words
}

/// Tokens as an input that a person could type.
pub fn show_input(grammar: &Grammar, lexer: Option<&Lexer>, tokens: &[TokenId]) -> String {
    show_text(&words(grammar, lexer, tokens).as_flattened().concat())
}

fn show_text(text: &str) -> String {
    if text.is_empty() { "ε".to_owned() } else { escaped(text) }
}
