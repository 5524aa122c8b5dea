//! What the public functions of a generated module do: run the rule functions, and if those stop,
//! go through the input again with recovery.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::descend::parser::{Failure, Language, Parsed, Parser};
use super::lex::kind::{EOF, INVALID, Kind, Kinds, SKIPPED};
use super::lex::memo::Memo;
use super::lex::scan::Match;
use super::lex::token::RawToken;
use super::lex::tokenizer::{MAX_LEN, Source, Tokenizer};
use super::options::{DEFAULT_STACK, Options};
use super::recover::describe;
use super::recover::driver::recover;
use super::tables::code::{Entry, Tables};
use super::text::error::{Error, ErrorKind, Errors, locate};
use super::text::span::Span;
use super::tree::builder::Builder;
use super::tree::sink::{Discard, Sink};
use super::tree::store::{Element, Store};
use super::tree::whole::Tree;

/// What is known when the rule functions have stopped.
struct Stopped {
    failure: Option<Failure>,
    at: usize,
}

pub fn parse<'src, L: Language>(
    source: &Source<'src>,
    options: Options,
    entry: Entry,
    rule: impl FnOnce(&mut Parser<'src, L, Builder>) -> Parsed,
) -> Tree<'src, L> {
    let text = source.text;
    let builder = Builder::new(text.len(), L::BLANK.map_or(SKIPPED, Kind::index));
    match descend(source, builder, options, DEFAULT_STACK, rule) {
        Ok(((), builder)) => Tree::new(text, builder.finish(entry.root, text.len()), Vec::new()),
        Err(stopped) => {
            let (store, errors) = with_tokens::<L, _>(source, |tokens| {
                recover_tree(L::TABLES, entry, text, tokens, options)
            });
            stopped.confirm(&errors);
            Tree::new(text, store, errors)
        }
    }
}

pub fn validate<'src, L: Language>(
    source: &Source<'src>,
    options: Options,
    entry: Entry,
    rule: impl FnOnce(&mut Parser<'src, L, Discard>) -> Parsed,
) -> Result<(), Errors> {
    let Err(stopped) = descend(source, Discard, options, DEFAULT_STACK, rule) else {
        return Ok(());
    };
    let errors = syntax_errors::<L>(source, options, entry);
    stopped.confirm(&errors);
    Errors::check(errors)
}

/// Validates by the tables alone, for a grammar whose rule functions would run actions.
pub fn recognise<L: Language>(
    source: &Source<'_>,
    options: Options,
    entry: Entry,
) -> Result<(), Errors> {
    Errors::check(syntax_errors::<L>(source, options, entry))
}

pub fn evaluate<'src, L: Language, S: Sink + Default, T>(
    source: &Source<'src>,
    options: Options,
    entry: Entry,
    rule: impl FnOnce(&mut Parser<'src, L, S>) -> Parsed<T>,
) -> Result<T, Errors> {
    let stopped = match descend(source, S::default(), options, options.stack_for_values(), rule) {
        Ok((value, _)) => return Ok(value),
        Err(stopped) => stopped,
    };
    let mut errors = syntax_errors::<L>(source, options, entry);
    stopped.confirm(&errors);
    let mut error = match stopped.failure {
        Some(Failure::Action(error)) => *error,
        // The tables need no stack, so they may get further than the rule functions did.
        _ => errors.pop().unwrap_or_else(|| describe::too_deep(Span::new(stopped.at, stopped.at))),
    };
    locate(core::slice::from_mut(&mut error), source.text);
    Err(Errors::with(errors, error))
}

/// Parses by the tables alone.
pub fn interpret<'src, K: Kinds>(
    tables: &Tables<'_>,
    entry: Entry,
    text: &'src str,
    options: Options,
    scan: impl Fn(u16, &str, usize, &mut Memo) -> Match<u16>,
) -> Tree<'src, K> {
    let mut tokens = Tokenizer::new(text, tables.tokens, scan).raw();
    let (store, errors) = recover_tree(tables, entry, text, &mut tokens, options);
    Tree::new(text, store, errors)
}

pub fn tokenize<L: Language>(text: &str) -> impl Iterator<Item = (L::Token, Span)> + '_ {
    Tokenizer::new(text, L::TABLES.tokens, scan::<L>)
        .map(|(kind, span)| (Kind::from_index(kind), span))
}

fn scan<L: Language>(mode: u16, text: &str, start: usize, memo: &mut Memo) -> Match<u16> {
    let found = L::scan(mode, text, start, memo);
    Match::new(found.token.index(), found.end)
}

fn with_tokens<L: Language, T>(
    source: &Source<'_>,
    read: impl FnOnce(&mut dyn Iterator<Item = RawToken>) -> T,
) -> T {
    let mut own = Tokenizer::new(source.text, L::TABLES.tokens, scan::<L>).raw();
    let Some(tokens) = source.tokens.as_ref().filter(|_| L::BUFFERED) else {
        return read(&mut own);
    };
    let mut own = own.peekable();
    // A lexer of the user's passes tokens on without what the grammar's lexer knew of their openers.
    read(&mut tokens.iter().map(|&token| {
        while own.next_if(|it| it.start < token.start).is_some() {}
        let twin = own.peek().filter(|it| (it.span(), it.kind) == (token.span(), token.kind));
        twin.copied().unwrap_or(token)
    }))
}

fn descend<'src, L: Language, S: Sink, T>(
    source: &Source<'src>,
    sink: S,
    options: Options,
    stack: usize,
    rule: impl FnOnce(&mut Parser<'src, L, S>) -> Parsed<T>,
) -> Result<(T, S), Stopped> {
    if source.text.len() > MAX_LEN {
        return Err(Stopped { failure: None, at: 0 });
    }
    let buffer = match &source.tokens {
        _ if !L::BUFFERED => Vec::new(),
        Some(tokens) => tokens.clone(),
        None => with_tokens::<L, _>(source, |all| all.collect()),
    };
    let mut parser = Parser::new(source.text, buffer, sink, options.max_depth, stack);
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
fn syntax_errors<L: Language>(source: &Source<'_>, options: Options, entry: Entry) -> Vec<Error> {
    if source.text.len() > MAX_LEN {
        return too_long();
    }
    with_tokens::<L, _>(source, |all| recover(L::TABLES, entry, source.text, all, options, None))
}

#[cold]
fn recover_tree(
    tables: &Tables<'_>,
    entry: Entry,
    text: &str,
    tokens: &mut dyn Iterator<Item = RawToken>,
    options: Options,
) -> (Store, Vec<Error>) {
    let (mut store, errors) = if text.len() > MAX_LEN {
        (Builder::new(0, INVALID).finish(None, 0), too_long())
    } else {
        let mut builder = Builder::new(text.len(), SKIPPED);
        let errors = recover(tables, entry, text, tokens, options, Some(&mut builder));
        (builder.finish(entry.root, text.len()), errors)
    };
    if !errors.is_empty() {
        mark_broken_nodes(&mut store);
    }
    (store, errors)
}

/// Marks each error node and all the nodes around it.
fn mark_broken_nodes(store: &mut Store) {
    let mut next_error = usize::MAX;
    for index in (0..store.elements.len()).rev() {
        let element: Element = store.elements[index];
        if element.is_node() && element.kind() == super::lex::kind::ERROR_NODE {
            next_error = index;
        }
        if next_error < store.after(index) {
            store.elements[index].set_broken();
        }
    }
}

fn too_long() -> Vec<Error> {
    let message = String::from("the input is too long: it must be under 4 GiB");
    vec![Error::new(ErrorKind::TooLong, Span::default(), message)]
}
