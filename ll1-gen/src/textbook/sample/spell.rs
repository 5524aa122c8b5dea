//! Random spellings of single tokens.

use std::collections::{BTreeMap, HashSet};

use super::random::Random;
use super::walk::{Walker, is_line_break};
use crate::grammar::{Grammar, Literal, ModeId, TokenId, TokenSource};
use crate::index::IdVec;
use crate::lexer::{CloserPart, Delimited, Lexer};

const TRIES: usize = 64;
const BODIES: [&str; 6] = ["", "x", "text", " a b ", "1 2", "é"];

pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    walkers: IdVec<ModeId, Walker>,
    rivals: BTreeMap<TokenId, Walker>,
    /// With a walker for each piece, and then one for the opener unless those make it up.
    delimited: BTreeMap<TokenId, (&'a Delimited, Vec<Walker>)>,
    /// Each keyword under its host, in lower case if it ignores case.
    keywords: HashSet<(TokenId, Literal)>,
    /// For each token, the best spelling that a thorough search found.
    known: IdVec<TokenId, Option<String>>,
}

impl<'a> Speller<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, random: &mut Random) -> Self {
        let delimited = lexer.modes.iter().flat_map(|mode| &mode.delimited).map(|it| {
            let opener = (!it.is_cut()).then_some(&it.opener);
            (it.token, (it, it.pieces.iter().chain(opener).map(Walker::new).collect()))
        });
        let rivals = lexer.modes.iter().flat_map(|mode| &mode.rivals);
        let keywords = lexer.modes.iter().flat_map(|mode| &mode.keywords);
        let keywords =
            keywords.map(|it| (it.host, folded(&it.literal.text, it.literal.ignore_case)));
        let mut speller = Self {
            grammar,
            lexer,
            walkers: lexer.modes.map(|mode| Walker::new(&mode.dfa)),
            rivals: rivals.map(|it| (it.token, Walker::new(&it.dfa))).collect(),
            delimited: delimited.collect(),
            keywords: keywords.collect(),
            known: IdVec::default(),
        };
        for token in grammar.tokens.ids() {
            let mut best = None;
            for _ in 0..TRIES {
                best = speller.attempt(token, random).or(best);
                if best.as_deref().is_some_and(is_one_line) {
                    break;
                }
            }
            speller.known.push(best);
        }
        speller
    }

    /// Whether the lexer can give this token, on one line unless `line_breaks`.
    pub fn can_spell(&self, token: TokenId, line_breaks: bool) -> bool {
        self.known[token].as_deref().is_some_and(|text| line_breaks || is_one_line(text))
    }

    /// Has a line break only if the token needs one.
    pub fn spell(&mut self, token: TokenId, random: &mut Random) -> Option<String> {
        let one_line = self.can_spell(token, false);
        let fresh = self.attempt(token, random).filter(|text| !one_line || is_one_line(text));
        fresh.or_else(|| self.known[token].clone())
    }

    fn attempt(&mut self, id: TokenId, random: &mut Random) -> Option<String> {
        let token = &self.grammar.tokens[id];
        let text = match (&token.source, token.literal()) {
            (TokenSource::BuiltIn | TokenSource::External, _) => return None,
            (TokenSource::Layout, _) => return Some("\n".to_owned()),
            (TokenSource::Delimited(..), _) => return self.enclosed(id, random),
            (_, Some(literal)) if literal.ignore_case => match random.up_to(3) {
                0 => literal.text.to_ascii_uppercase(),
                1 => literal.text.to_ascii_lowercase(),
                _ => literal.text.clone(),
            },
            (_, Some(literal)) => literal.text.clone(),
            (_, None) => self
                .rivals
                .get_mut(&id)
                .unwrap_or(&mut self.walkers[token.home()])
                .text(id, random)?,
        };
        // Whether a rival wins depends on where it stands.
        if self.rivals.contains_key(&id) {
            return Some(text);
        }
        let winner = self.lexer.winner(token.home(), &text)?;
        let is_keyword =
            |ignore_case| self.keywords.contains(&(winner, folded(&text, ignore_case)));
        let is_right = match token.literal() {
            Some(literal) if winner != id => {
                is_keyword(literal.ignore_case) && !(literal.ignore_case && is_keyword(false))
            }
            _ => !is_keyword(false) && !is_keyword(true),
        };
        is_right.then_some(text)
    }

    fn enclosed(&mut self, token: TokenId, random: &mut Random) -> Option<String> {
        let (delimited, walkers) = self.delimited.get_mut(&token)?;
        let pieces = walkers.iter_mut().map(|walker| walker.text(token, random));
        let pieces = pieces.collect::<Option<Vec<String>>>()?;
        let closer = delimited.closer.iter().map(|part| match part {
            CloserPart::Text(text) => text.as_str(),
            CloserPart::Piece(piece) => &pieces[*piece],
            CloserPart::Pattern => &pieces[0],
        });
        let opener = if delimited.is_cut() { pieces.concat() } else { pieces.last()?.clone() };
        let closer = String::from_iter(closer);
        let mut body = random.pick(&BODIES)?.to_string();
        if delimited.nested && random.up_to(3) == 0 {
            body = format!(" {opener}{body}{closer} ");
        }
        Some(opener + &body + &closer)
    }
}

fn folded(text: &str, ignore_case: bool) -> Literal {
    let text = if ignore_case { text.to_ascii_lowercase() } else { text.to_owned() };
    Literal { text, ignore_case }
}

fn is_one_line(text: &str) -> bool {
    !text.contains(is_line_break)
}
