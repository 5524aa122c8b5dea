//! The public face of the algorithms that write grammars.

use super::library::{Error, Grammar};
use crate::diagnostic::{Diagnostic, Source, has_errors, render};
use crate::pipeline;
use crate::stack::on_large_stack;
use crate::transform::{self, Request};

/// A change to a grammar that keeps its language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform<'a> {
    /// Removes direct, indirect and hidden left recursion.
    LeftRecursion,
    /// Joins alternatives that start with the same symbols.
    LeftFactor,
    /// Puts this rule's alternatives where it is used.
    Expand(&'a str),
    /// Keeps one of each set of equal rules.
    Merge,
    /// Removes rules that derive nothing or cannot be reached.
    Reduce,
}

/// An equivalent grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewritten {
    /// In the form of the original.
    pub text: String,
    /// What was done, in words.
    pub steps: Vec<String>,
    /// Whether the generator accepts it.
    pub is_ll1: bool,
}

impl Grammar {
    /// Makes one change, touching only the rules that it must.
    pub fn transform(&self, transform: Transform) -> Result<Rewritten, Error> {
        let mut request = Request::default();
        match transform {
            Transform::LeftRecursion => request.left_recursion = true,
            Transform::LeftFactor => request.left_factor = true,
            Transform::Expand(rule) => request.expand.push(rule.to_owned()),
            Transform::Merge => request.merge = true,
            Transform::Reduce => request.reduce = true,
        }
        on_large_stack(|| {
            let done = transform::apply(&self.source.text, &self.file, &request);
            let done = done.map_err(|error| refused(&self.source, &[*error]))?;
            Ok(Rewritten {
                is_ll1: pipeline::is_accepted(&done.text),
                text: done.text,
                steps: done.steps,
            })
        })
    }

    /// Searches, within a budget, for changes that give an LL(1) grammar, and gives the best it finds.
    ///
    /// ```
    /// let found = ll1_gen::textbook::Grammar::read("S -> S a | b")?.to_ll1();
    /// assert!(found.is_ll1);
    /// assert!(found.text.contains("S' -> a S' | ε"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_ll1(&self) -> Rewritten {
        on_large_stack(|| {
            let found = transform::search(&self.source.text, &self.file, &pipeline::is_accepted);
            Rewritten { text: found.best.text, steps: found.best.steps, is_ll1: found.is_ll1 }
        })
    }
}

/// The text of an LL(1) grammar for a deterministic automaton.
///
/// ```
/// use ll1_gen::textbook::{Grammar, from_dfa};
///
/// let odd = Grammar::read(&from_dfa("start q0\naccept q1\nq0 a q1\nq1 a q0")?)?;
/// assert!(odd.trace("a a a", 1)?.is_accepted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn from_dfa(automaton: &str) -> Result<String, Error> {
    convert(&Source::new("<automaton>", automaton), transform::from_dfa)
}

/// The text of an LL(1) grammar for the language of a pattern.
///
/// ```
/// use ll1_gen::textbook::{Grammar, from_regex};
///
/// let grammar = Grammar::read(&from_regex("(a|b)*abb")?)?;
/// assert!(grammar.trace("babb", 1)?.is_accepted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn from_regex(pattern: &str) -> Result<String, Error> {
    convert(&Source::new("<pattern>", pattern), transform::from_regex)
}

fn convert(
    source: &Source,
    write: fn(&str, &mut Vec<Diagnostic>) -> Option<String>,
) -> Result<String, Error> {
    let mut diags = Vec::new();
    write(&source.text, &mut diags)
        .filter(|_| !has_errors(&diags))
        .ok_or_else(|| refused(source, &diags))
}

fn refused(source: &Source, diags: &[Diagnostic]) -> Error {
    Error::Refused(render(source, diags, false).trim_end().to_owned())
}
