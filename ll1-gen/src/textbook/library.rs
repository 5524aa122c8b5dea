//! The public face of the algorithms.

use std::fmt;

use super::answers::{self, Cell, Class, Production, Sets};
use super::bnf::Bnf;
use super::input::Input;
use super::run::{Outcome, Run, numbers};
use super::sample::{self, SampleError, Samples};
use super::table::Table;
use super::{backtrack, notes, predict};
use crate::analysis::deep::{self, LISTING_BUDGET, Lookaheads, OverBudget};
use crate::diagnostic::{Source, has_errors};
use crate::interpret::Interpreter;
use crate::lexer::{self, Lexer};
use crate::messages::Diagnostics;
use crate::pipeline::{self, Purpose};
use crate::plan;
use crate::stack::on_large_stack;
use crate::syntax::File;

/// A context-free grammar of either form, LL(1) or not.
///
/// Groups, options, repeats and lists become helper rules. Productions are numbered from 0 in the
/// order written, and those of helper rules come last.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(super) source: Source,
    pub(super) file: File,
    grammar: crate::grammar::Grammar,
    lexer: Lexer,
    bnf: Bnf,
}

/// Why an algorithm gives no answer. Each case holds its message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The lookahead sets are too large, or k is not from 1 to 100.
    OverBudget(String),
    /// The table parser needs a table without conflicts.
    Conflicts(String),
    /// Backtracking needs a grammar without left recursion.
    LeftRecursion(String),
    /// A transform cannot be made, or an automaton or a pattern is faulty.
    Refused(String),
}

/// One run of a parser on one input.
#[derive(Clone, Debug)]
pub struct Trace<'a> {
    bnf: &'a Bnf,
    input: Input<'a>,
    run: Run,
}

/// A configuration of a parser, and what it does there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// From the top down to `"$"`.
    pub stack: Vec<&'a str>,
    /// The tokens not yet matched, up to `"$"`.
    pub input: Vec<&'a str>,
    /// In words, as `ll1-gen trace` prints it.
    pub action: String,
}

impl Grammar {
    /// Reads the text of a grammar file. Conflicts and left recursion are no errors here.
    pub fn read(text: &str) -> Result<Self, Diagnostics> {
        on_large_stack(|| {
            let (source, mut diags) = (Source::new("<grammar>", text), Vec::new());
            let read = pipeline::resolve(&source.text, Purpose::Study, &mut diags).and_then(
                |(file, grammar)| {
                    let lexer = lexer::build(&grammar, &mut diags)?;
                    (!has_errors(&diags)).then(|| Self {
                        bnf: Bnf::new(&grammar),
                        source,
                        file,
                        grammar,
                        lexer,
                    })
                },
            );
            read.ok_or_else(|| {
                let source = Source::new("<grammar>", text);
                let found = pipeline::check(&source.text, Purpose::Parser);
                Diagnostics::new(source, found)
            })
        })
    }

    /// The productions, each at the index that is its number.
    pub fn productions(&self) -> Vec<Production<'_>> {
        answers::productions(&self.bnf)
    }

    /// What the algorithms leave out of account with this k, such as precedence lines.
    pub fn notes(&self, k: usize) -> Vec<String> {
        notes::notes(&self.grammar, &self.bnf, k)
    }

    /// Nullable, FIRST, FOLLOW and guide sets for `k` tokens of lookahead.
    pub fn sets(&self, k: usize) -> Result<Sets<'_>, Error> {
        let lookaheads = Lookaheads::new(&self.bnf.cfg, k, LISTING_BUDGET).map_err(over_budget)?;
        Ok(answers::sets(&self.bnf, &lookaheads))
    }

    /// The cells of the strong LL(k) table that are not empty, row by row.
    ///
    /// ```
    /// let grammar = ll1_gen::textbook::Grammar::read("S -> a b | a c")?;
    /// assert_eq!(grammar.table(1)?[0].productions, [0, 1]);
    /// assert!(grammar.table(2)?.iter().all(|cell| cell.choice.is_some()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn table(&self, k: usize) -> Result<Vec<Cell<'_>>, Error> {
        Ok(answers::cells(&self.bnf, &Table::new(&self.bnf, k).map_err(over_budget)?))
    }

    /// Runs the table parser on `text` from the first start rule, for up to a million steps.
    pub fn trace<'a>(&'a self, text: &'a str, k: usize) -> Result<Trace<'a>, Error> {
        let (bnf, input) = (&self.bnf, Input::new(&self.grammar, &self.lexer, text));
        let table = Table::new(bnf, k).map_err(over_budget)?;
        if let Some(conflicts) = table.conflicts(bnf) {
            return Err(Error::Conflicts(conflicts));
        }
        let run = predict::run(bnf, &table, bnf.cfg.starts[0], &input, &[], predict::STEP_LIMIT);
        Ok(Trace { bnf, input, run })
    }

    /// Runs recursive descent with full backtracking on `text`, for up to `max_steps` steps.
    ///
    /// ```
    /// let grammar = ll1_gen::textbook::Grammar::read("S -> A b\nA -> a | a b")?;
    /// assert_eq!(grammar.backtrack("a b b", 100)?.derivation(), [0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn backtrack<'a>(&'a self, text: &'a str, max_steps: usize) -> Result<Trace<'a>, Error> {
        let (bnf, input) = (&self.bnf, Input::new(&self.grammar, &self.lexer, text));
        let run = backtrack::run(bnf, bnf.cfg.starts[0], &input, max_steps);
        Ok(Trace { bnf, input, run: run.map_err(Error::LeftRecursion)? })
    }

    /// The least k up to `max_k` for LL(k) and for strong LL(k).
    ///
    /// ```
    /// let grammar = ll1_gen::textbook::Grammar::read("S -> a A a a | b A b a\nA -> b | ε")?;
    /// let class = grammar.classify(4);
    /// assert_eq!((class.ll, class.strong_ll), (Some(2), Some(3)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn classify(&self, max_k: usize) -> Class<'_> {
        answers::class(&self.bnf, &deep::Class::new(&self.bnf.cfg, max_k))
    }

    /// An endless series of random valid inputs, the same for the same seed.
    ///
    /// ```
    /// let grammar = ll1_gen::textbook::Grammar::read("S -> ( S ) S | ε")?;
    /// for text in grammar.samples(7)?.take(10) {
    ///     assert!(grammar.trace(&text, 1)?.is_accepted());
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = String>, SampleError> {
        let Self { grammar, lexer, .. } = self;
        let plan = plan::build(grammar, &lexer.soft).ok();
        let interpreter = plan.map(|plan| Interpreter::new(grammar, lexer, &plan));
        Samples::new(grammar, lexer, interpreter, sample::Options { seed, ..Default::default() })
    }
}

impl Trace<'_> {
    /// How the run ended.
    pub fn outcome(&self) -> Outcome {
        self.run.outcome
    }

    /// Whether the run ended with [`Outcome::Accepted`].
    pub fn is_accepted(&self) -> bool {
        self.run.outcome == Outcome::Accepted
    }

    /// The numbers of the productions of the leftmost derivation, up to the failure if there is one.
    pub fn derivation(&self) -> Vec<usize> {
        numbers(&self.run.derivation)
    }

    /// The steps in order. Each is spelled out only when it is asked for.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        let Self { bnf, input, run } = self;
        run.steps.iter().map(move |step| Step {
            stack: run.stacks.items(step.stack).map(|it| bnf.spelling.name(it)).collect(),
            input: input.lexemes[step.position..]
                .iter()
                .map(|&it| input.name(&bnf.spelling, it))
                .collect(),
            action: run.describe(step, bnf, input),
        })
    }
}

fn over_budget(budget: OverBudget) -> Error {
    Error::OverBudget(budget.to_string())
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::OverBudget(text)
        | Self::Conflicts(text)
        | Self::LeftRecursion(text)
        | Self::Refused(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for Error {}
