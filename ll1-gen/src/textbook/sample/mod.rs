//! Random valid inputs: a derivation is chosen, spelled, lexed again and, if possible, parsed.

mod derive;
mod layout;
mod random;
mod spell;
mod walk;

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use ll1_runtime::Options as ParseOptions;

use self::derive::Deriver;
use self::layout::Layout;
use self::random::Random;
use super::bnf::Bnf;
use crate::analysis::{Cfg, Symbol};
use crate::grammar::{Grammar, TokenId};
use crate::interpret::Interpreter;
use crate::lexer::Lexer;

/// The most tokens that a sample can be asked to have.
pub(crate) const MAX_SIZE: usize = 100_000;
/// Without a given size, a sample has at most this many tokens more than the shortest input.
const DEFAULT_SPARE: usize = 40;
/// The search for one sample ends after this many derivations, or this many tokens in them.
const MAX_TRIES: usize = 200;
const MAX_TRIED_TOKENS: usize = 4 * MAX_SIZE;
/// Empty rules can give a short input an exponentially large tree, which is better not built.
const MAX_PARSED_TREE: usize = 1 << 20;
/// A sample that was given before is put aside this often, in the hope of a new one.
const MAX_REPEATS: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub seed: u64,
    /// The most tokens in a sample, skipped ones aside.
    pub size: Option<usize>,
    /// Whether samples may have line breaks even if the grammar has inputs with none.
    pub line_breaks: bool,
}

/// Why a grammar gives no samples.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleError {
    /// The start rule derives no input.
    NoInput,
    /// Every input needs one of these tokens, which the lexer never gives.
    NoSpelling(Vec<String>),
    /// The shortest input has more tokens than a sample may have.
    TooLong {
        /// The tokens in the shortest input, up to `usize::MAX`.
        shortest: usize,
        /// The most tokens in a sample.
        size: usize,
    },
    /// No derivation that was tried survived the lexer and the parser.
    NotFound,
}

/// An endless series of inputs for the first start rule.
pub(crate) struct Samples<'a> {
    search: Search<'a>,
    deriver: Deriver,
    spare: usize,
    /// Whether samples may have line breaks: by request, or because none was found without.
    pub line_breaks: bool,
    /// Tokens of the rules that no sample has, because they need a line break.
    pub multiline_tokens: Vec<String>,
    /// Those that no sample has, because the lexer never gives them.
    pub unspellable_tokens: Vec<String>,
    /// Stands in when a search finds nothing.
    latest: String,
}

struct Search<'a> {
    layout: Layout<'a>,
    interpreter: Option<Interpreter<'a>>,
    random: Random,
    /// Hashes of the samples given so far.
    given: HashSet<u64>,
}

impl<'a> Samples<'a> {
    /// With an interpreter, only what it accepts is given: precedence and `%greedy` refuse some
    /// of what the rules derive.
    pub fn new(
        grammar: &'a Grammar,
        lexer: &'a Lexer,
        interpreter: Option<Interpreter<'a>>,
        options: Options,
    ) -> Result<Self, SampleError> {
        let cfg = with_skipped_tokens(grammar);
        if !cfg.productive()[cfg.starts[0]] {
            return Err(SampleError::NoInput);
        }
        let mut random = Random(options.seed);
        let layout = Layout::new(grammar, lexer, &mut random);
        let used = used_tokens(&cfg);
        let missing = |line_breaks| {
            let missing = used.iter().filter(|&&it| !layout.speller.can_spell(it, line_breaks));
            Vec::from_iter(missing.map(|&it| grammar.tokens[it].spelling().to_owned()))
        };
        let (mut multiline_tokens, unspellable_tokens) = (missing(false), missing(true));
        multiline_tokens.retain(|token| !unspellable_tokens.contains(token));

        let mut search = Search { layout, interpreter, random, given: HashSet::new() };
        let mut prepare = |line_breaks| {
            let is_usable = |token| search.layout.speller.can_spell(token, line_breaks);
            let mut deriver = Deriver::new(cfg.clone(), is_usable);
            search.interpreter.take_if(|_| deriver.largest_tree > MAX_PARSED_TREE);
            let no_spelling = || SampleError::NoSpelling(unspellable_tokens.clone());
            let shortest = deriver.least_size().ok_or_else(no_spelling)?;
            let size = options.size.unwrap_or(shortest.saturating_add(DEFAULT_SPARE)).min(MAX_SIZE);
            let spare =
                size.checked_sub(shortest).ok_or(SampleError::TooLong { shortest, size })?;
            let first =
                search.run(&mut deriver, spare, line_breaks).ok_or(SampleError::NotFound)?;
            Ok((deriver, spare, line_breaks, first))
        };
        let wants_breaks = options.line_breaks || grammar.layout.is_some();
        let (deriver, spare, line_breaks, latest) = match prepare(wants_breaks) {
            Err(_) if !wants_breaks => prepare(true),
            prepared => prepared,
        }?;
        if line_breaks {
            multiline_tokens.clear();
        }
        Ok(Self {
            search,
            deriver,
            spare,
            line_breaks,
            multiline_tokens,
            unspellable_tokens,
            latest,
        })
    }
}

impl Iterator for Samples<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.search.given.insert(fingerprint(&self.latest));
        let upcoming = self.search.run(&mut self.deriver, self.spare, self.line_breaks);
        let upcoming = upcoming.unwrap_or_else(|| self.latest.clone());
        Some(std::mem::replace(&mut self.latest, upcoming))
    }
}

impl Search<'_> {
    fn run(&mut self, deriver: &mut Deriver, spare: usize, line_breaks: bool) -> Option<String> {
        let mut repeats = Vec::new();
        let mut tokens = 0;
        for round in 0..MAX_TRIES {
            // Short sentences have fewer ways to fail, but the shortest may always do so.
            let spare =
                self.random.up_to(spare >> (round / 3 % (spare.max(1).ilog2() as usize + 1)));
            let sentence = deriver.sentence(spare, &mut self.random)?;
            let text = self.layout.text(
                &sentence,
                self.interpreter.as_ref(),
                line_breaks,
                &mut self.random,
            );
            let is_valid = |text: &String| {
                self.interpreter
                    .as_ref()
                    .is_none_or(|it| it.parse(text, 0, ParseOptions::new()).errors().is_empty())
            };
            match text.filter(is_valid) {
                Some(text) if self.given.contains(&fingerprint(&text)) => repeats.push(text),
                Some(text) => return Some(text),
                None => {}
            }
            tokens += sentence.len();
            if repeats.len() > MAX_REPEATS || tokens > MAX_TRIED_TOKENS {
                break;
            }
        }
        repeats.pop()
    }
}

/// The rules, in which a guard that asks for a skipped token may also be met by writing one.
fn with_skipped_tokens(grammar: &Grammar) -> Cfg {
    let Bnf { mut cfg, guards, .. } = Bnf::new(grammar);
    for (helper, guard) in guards {
        let guard = &grammar.guards[guard];
        for &token in
            guard.tokens.iter().filter(|&&it| grammar.tokens[it].skip && !guard.is_negated)
        {
            cfg.add_production(helper, vec![Symbol::Terminal(token)]);
        }
    }
    cfg
}

fn fingerprint(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(text)
}

fn used_tokens(cfg: &Cfg) -> BTreeSet<TokenId> {
    let reachable = cfg.reachable();
    let symbols = cfg.productions.iter().filter(|it| reachable[it.head]).flat_map(|it| &it.body);
    let token = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(token) => Some(token),
        Symbol::Nonterminal(_) => None,
    };
    symbols.filter_map(token).collect()
}

impl fmt::Display for SampleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoInput => write!(f, "the start rule derives no input"),
            Self::NoSpelling(tokens) => write!(
                f,
                "every input needs a token that the grammar's own lexer never gives: `{}`",
                tokens.join("`, `")
            ),
            Self::TooLong { shortest, size } => {
                let at_least = if *shortest == usize::MAX { "at least " } else { "" };
                write!(
                    f,
                    "the shortest input has {at_least}{shortest} tokens, but the size is {size}"
                )
            }
            Self::NotFound => write!(
                f,
                "no valid input was found: in each one tried, tokens ran together with nothing \
                 to skip between them, stood outside their mode, or were refused by the parser"
            ),
        }
    }
}

impl std::error::Error for SampleError {}
