//! What the public functions of a generated module do: run the rule functions, and if those stop,
//! go through the input again with recovery.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::marker::PhantomData;

use super::descend::language::{Compiled, Language};
use super::descend::parser::{Failure, Parsed, Parser};
use super::lex::described::{Described, Scanner};
use super::lex::input::Input;
use super::lex::kind::{EOF, INVALID, Kind, Kinds, SKIPPED};
use super::lex::layout::Layout;
use super::lex::memo::Memo;
use super::lex::scan::Match;
use super::lex::source::{MAX_LEN, Source};
use super::lex::token::RawToken;
use super::lex::tokenizer::AllTokens;
use super::options::{DEFAULT_STACK, Options};
use super::recover::describe;
use super::recover::driver::{Job, Outcome, recover};
use super::recover::window::Lexing;
use super::tables::code::{Entry, Tables};
use super::tables::steering::Steering;
use super::tables::undecided::{Scouting, SharedScout};
use super::text::error::{Error, ErrorKind, Errors, locate};
use super::text::span::Span;
use super::tree::builder::Builder;
use super::tree::sink::{Discard, Sink};
use super::tree::store::Store;
use super::tree::whole::{Origin, Tree};

/// What is known when the rule functions have stopped.
struct Stopped {
    failure: Option<Failure>,
    at: usize,
}

pub fn parse<'src, L: Language>(
    input: &Input<'src>,
    options: Options,
    entry: Entry,
    rule: impl FnOnce(&mut Parser<'src, L, Builder>) -> Parsed,
) -> Tree<'src, L> {
    let text = input.text;
    let origin = origin(entry, options, L::BUFFERED && input.tokens.is_some());
    let builder = Builder::new(text.len(), L::BLANK.map_or(SKIPPED, Kind::index));
    match descend(input, entry, builder, options, DEFAULT_STACK, rule) {
        Ok(((), builder)) => {
            Tree::new(text, builder.finish(entry.root, text.len()), Vec::new(), origin)
        }
        Err(stopped) => {
            let (store, outcome) = with_job::<L, _>(input, entry, options, |job| {
                recover_tree(&Job { proven: stopped.at, ..*job })
            });
            stopped.confirm(&outcome.errors);
            Tree::new(text, store, outcome.errors, origin)
        }
    }
}

pub fn validate<'src, L: Language>(
    input: &Input<'src>,
    options: Options,
    entry: Entry,
    rule: impl FnOnce(&mut Parser<'src, L, Discard>) -> Parsed,
) -> Result<(), Errors> {
    let Err(stopped) = descend(input, entry, Discard, options, DEFAULT_STACK, rule) else {
        return Ok(());
    };
    let errors = syntax_errors::<L>(input, options, entry, stopped.at);
    stopped.confirm(&errors);
    Errors::check(errors)
}

/// Validates by the tables alone, for a grammar whose rule functions would run actions.
pub fn recognise<L: Language>(
    input: &Input<'_>,
    options: Options,
    entry: Entry,
) -> Result<(), Errors> {
    Errors::check(syntax_errors::<L>(input, options, entry, 0))
}

pub fn evaluate<'src, L: Language, S: Sink + Default, T>(
    input: &Input<'src>,
    options: Options,
    entry: Entry,
    rule: impl FnOnce(&mut Parser<'src, L, S>) -> Parsed<T>,
) -> Result<T, Errors> {
    let stopped =
        match descend(input, entry, S::default(), options, options.stack_for_values(), rule) {
            Ok((value, _)) => return Ok(value),
            Err(stopped) => stopped,
        };
    let mut errors = syntax_errors::<L>(input, options, entry, stopped.at);
    stopped.confirm(&errors);
    let here = Span::new(stopped.at, stopped.at);
    let mut error = match stopped.failure {
        Some(Failure::Action(error)) => *error,
        // The tables need no stack, so they may get further than the rule functions did.
        Some(Failure::TooMuchWork) => errors.pop().unwrap_or(describe::too_ambiguous(here)),
        _ => errors.pop().unwrap_or_else(|| describe::too_deep(here)),
    };
    locate(core::slice::from_mut(&mut error), input.text);
    Err(Errors::with(errors, error))
}

/// Parses by the tables alone, a grammar whose rules do not steer its lexer.
pub fn interpret<'src, K: Kinds>(
    tables: &Tables<'_>,
    entry: Entry,
    text: &'src str,
    options: Options,
    scan: impl Fn(u16, &str, usize, &mut Memo) -> Match<u16>,
) -> Tree<'src, K> {
    let grammar = Interpreted { tables, steering: None, layout: None, has_forks: false };
    interpret_steered(grammar, entry, text, options, scan)
}

/// What [`Language`] says of a compiled grammar.
#[derive(Clone, Copy, Debug)]
pub struct Interpreted<'a> {
    pub tables: &'a Tables<'a>,
    pub steering: Option<&'a Steering<'a>>,
    pub layout: Option<Layout>,
    pub has_forks: bool,
}

/// Parses by the tables alone.
pub fn interpret_steered<'src, K: Kinds>(
    Interpreted { tables, steering, layout, has_forks }: Interpreted<'_>,
    entry: Entry,
    text: &'src str,
    options: Options,
    scanner: impl Scanner,
) -> Tree<'src, K> {
    let source = Source::new(Described::new(tables.tokens, layout, scanner), text, None);
    let tokens = &RefCell::new(source);
    let scout = has_forks.then(SharedScout::default);
    let scout = scout.as_ref().map(|scout| scout as &dyn Scouting);
    let lexing = Lexing { text, kinds: tables.tokens, source: tokens, steering, stop: None };
    let (store, outcome) = recover_tree(&Job { tables, scout, entry, lexing, options, proven: 0 });
    Tree::new(text, store, outcome.errors, origin(entry, options, false))
}

pub fn tokenize<L: Language>(text: &str) -> impl Iterator<Item = (L::Token, Span)> + '_ {
    all_tokens::<L>(text).map(|token| (Kind::from_index(token.kind), token.span()))
}

/// [`tokenize`] for a grammar with steered tokens, which only a parse can tell.
pub fn tokenize_by_parsing<L: Language>(
    text: &str,
    entry: Entry,
) -> impl Iterator<Item = (L::Token, Span)> + '_ {
    let options = Options::new().max_depth(usize::MAX);
    let (store, outcome) = with_job::<L, _>(&Input::new(text), entry, options, recover_tree);
    let tree = Tree::<L>::new(text, store, outcome.errors, origin(entry, options, false));
    Vec::from_iter(tree.tokens().map(|token| (token.kind(), token.span()))).into_iter()
}

fn all_tokens<L: Language>(text: &str) -> AllTokens<'_, Compiled<L>> {
    AllTokens::new(Compiled(PhantomData), text)
}

#[inline]
fn origin(Entry { address, root }: Entry, options: Options, is_supplied: bool) -> Origin {
    Origin { address, root, max_depth: options.max_depth, is_supplied }
}

pub(crate) fn with_job<L: Language, T>(
    input: &Input<'_>,
    entry: Entry,
    options: Options,
    run: impl FnOnce(&Job<'_>) -> T,
) -> T {
    let text = input.text;
    let supplied = input.tokens.as_ref().filter(|_| L::BUFFERED);
    let supplied = supplied.map(|tokens| with_openers::<L>(text, tokens));
    let tokens = &RefCell::new(Source::new(Compiled::<L>(PhantomData), text, supplied));
    let scout = L::FORKS.then(SharedScout::default);
    let scout = scout.as_ref().filter(|_| L::FORKS).map(|scout| scout as &dyn Scouting);
    let lexing =
        Lexing { text, kinds: L::TABLES.tokens, source: tokens, steering: L::STEERING, stop: None };
    run(&Job { tables: L::TABLES, scout, entry, lexing, options, proven: 0 })
}

/// A lexer of the user's passes tokens on without what the grammar's lexer knew of their openers.
fn with_openers<L: Language>(text: &str, supplied: &[RawToken]) -> Vec<RawToken> {
    let mut own = all_tokens::<L>(text).peekable();
    let twin = |&token: &RawToken| {
        while own.next_if(|it| it.start < token.start).is_some() {}
        let twin = own.peek().filter(|it| (it.span(), it.kind) == (token.span(), token.kind));
        twin.copied().unwrap_or(token)
    };
    supplied.iter().map(twin).collect()
}

fn descend<'src, L: Language, S: Sink, T>(
    input: &Input<'src>,
    entry: Entry,
    sink: S,
    options: Options,
    stack: usize,
    rule: impl FnOnce(&mut Parser<'src, L, S>) -> Parsed<T>,
) -> Result<(T, S), Stopped> {
    if input.text.len() > MAX_LEN {
        return Err(Stopped { failure: None, at: 0 });
    }
    let supplied = if L::BUFFERED { input.tokens.clone() } else { None };
    let mut parser = Parser::new(input.text, supplied, entry, sink, options.max_depth, stack);
    match rule(&mut parser) {
        Ok(value) if parser.peek().index() == EOF => Ok((value, parser.sink)),
        _ => Err(Stopped { failure: parser.failure, at: parser.start }),
    }
}

impl Stopped {
    fn confirm(&self, errors: &[Error]) {
        debug_assert!(
            self.failure.is_some() || !errors.is_empty(),
            "the rule functions stopped at byte {}, but the tables accept the input",
            self.at
        );
    }
}

#[cold]
fn syntax_errors<L: Language>(
    input: &Input<'_>,
    options: Options,
    entry: Entry,
    proven: usize,
) -> Vec<Error> {
    if input.text.len() > MAX_LEN {
        return too_long();
    }
    with_job::<L, _>(input, entry, options, |job| recover(&Job { proven, ..*job }, None).errors)
}

#[cold]
pub(crate) fn recover_tree(job: &Job<'_>) -> (Store, Outcome) {
    let len = job.lexing.text.len();
    if len > MAX_LEN {
        let mut store = Builder::new(0, INVALID).finish(None, 0);
        store.mark_errors(0);
        return (store, Outcome { errors: too_long(), expected: Vec::new() });
    }
    let mut builder = Builder::new(len, SKIPPED);
    let outcome = recover(job, Some(&mut builder));
    let mut store = builder.finish(job.entry.root, len);
    if !outcome.errors.is_empty() {
        store.mark_errors(len);
    }
    (store, outcome)
}

fn too_long() -> Vec<Error> {
    let message = String::from("the input is too long: it must be under 4 GiB");
    vec![Error::new(ErrorKind::TooLong, Span::default(), message)]
}
