//! A grammar with its names resolved and its parameters expanded.

mod declarations;
mod guards;
mod instances;
mod literals;
mod model;
mod modes;
mod names;
mod rules;
mod show;
mod tokens;
mod usage;
mod values;

use std::collections::{HashMap, HashSet};

pub use model::*;
pub use values::VARIANTS;

use crate::diagnostic::{Code, Diagnostic, Span, has_errors};
use crate::index::IdVec;
use crate::ordered::Sort;
use crate::syntax::{self, File};

/// Gives a grammar whenever later stages can make sense of one, even with errors in `diags`, so
/// that one run finds them all. An undefined name then stands for a token of its own.
pub fn resolve(file: &File, diags: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let mut resolver = Resolver::new(file.form);
    let outcome = resolver.run(file);
    let Resolver { grammar, mut found, .. } = resolver;
    found.order_by_key(|diagnostic| diagnostic.span.start);
    diags.append(&mut found);
    outcome.ok().map(|()| grammar)
}

/// An error, already reported, after which there is no grammar.
struct Fatal;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning {
    Token(TokenId),
    Rule(RuleId),
    Template(instances::TemplateId),
}

struct Resolver<'a> {
    grammar: Grammar,
    names: names::Names<'a>,
    /// The tokens that each literal may stand for: one, unless several modes declare it.
    literals: HashMap<Literal, Vec<TokenId>>,
    nodes: HashMap<&'a str, NodeId>,
    modes: HashMap<&'a str, ModeId>,
    guards: HashMap<(bool, Vec<Operand>), GuardId>,
    instances: instances::Instances<'a>,
    found: Vec<Diagnostic>,
    /// A rule with parameters is resolved once for each instance, but its errors count once.
    reported: HashSet<(Code, Span)>,
}

impl<'a> Resolver<'a> {
    fn new(form: Form) -> Self {
        let grammar = Grammar {
            form,
            tokens: IdVec::default(),
            rules: IdVec::default(),
            nodes: IdVec::from_iter(["error".to_owned()]),
            modes: IdVec::from_iter(["main".to_owned()]),
            fragments: Vec::new(),
            guards: IdVec::default(),
            layout: None,
            starts: Vec::new(),
            named_starts: false,
            levels: Vec::new(),
            greedy: Vec::new(),
            enums: Vec::new(),
            lookahead: None,
            has_scouts: false,
            rewrite: None,
            uses: Vec::new(),
            params: Vec::new(),
            error_type: None,
        };
        Self {
            grammar,
            names: names::Names::default(),
            literals: HashMap::new(),
            nodes: HashMap::new(),
            modes: HashMap::from([("main", ModeId::MAIN)]),
            guards: HashMap::new(),
            instances: instances::Instances::default(),
            found: Vec::new(),
            reported: HashSet::new(),
        }
    }

    fn run(&mut self, file: &'a File) -> Result<(), Fatal> {
        self.declare_tokens(file);
        let definitions = self.declare_rules(file);
        self.choose_starts(file)?;
        for (rule, written) in definitions {
            self.define(rule, written, &[])?;
        }
        self.expand_instances()?;
        self.share_tokens(file);
        self.place_literals();
        self.refuse_empty_modes(file);
        self.complete_signs()?;
        self.declarations(file);
        self.skip_textbook_space();
        self.check_counts()?;
        self.check_values(file);
        // A slip in one name leaves another unused, which is no news.
        if !has_errors(&self.found) {
            self.warn_of_unused();
        }
        Ok(())
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.reported.insert((diagnostic.code, diagnostic.span)) {
            self.found.push(diagnostic);
        }
    }

    fn fatal(&mut self, diagnostic: Diagnostic) -> Fatal {
        self.report(diagnostic);
        Fatal
    }

    fn check_counts(&mut self) -> Result<(), Fatal> {
        let Grammar { tokens, rules, nodes, .. } = &self.grammar;
        let (span, what) = match (tokens.get(MAX_KINDS), rules.last()) {
            (Some(token), _) => (token.span, "tokens"),
            (_, Some(rule)) if nodes.len() > MAX_KINDS => (rule.name_span, "nodes"),
            _ => return Ok(()),
        };
        let message = format!("the grammar has more than {MAX_KINDS} kinds of {what}");
        Err(self.fatal(Diagnostic::new(Code::TooLarge, span, message)))
    }
}

/// The rules of a file, each with the span of its whole definition.
fn written_rules(file: &File) -> impl Iterator<Item = (&syntax::Rule, Span)> {
    file.items.iter().filter_map(|item| match &item.kind {
        syntax::ItemKind::Rule(rule) => Some((rule, item.span)),
        _ => None,
    })
}

/// The error for a second definition of something.
fn duplicate(message: String, first: Span, second: Span) -> Diagnostic {
    let (first, second) = (first.min(second), first.max(second));
    Diagnostic::new(Code::Duplicate, second, message)
        .label(first, "first here")
        .label(second, "again here")
}
