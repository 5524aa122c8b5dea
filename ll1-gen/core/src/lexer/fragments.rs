//! Reads the `%fragment` lines, each after those that it uses.

use std::collections::HashMap;

use regex_syntax::ast::Ast;

use super::budget::Budget;
use super::notation::Disguised;
use super::read::{Survey, Tree};
use crate::analysis::{components, shortest_cycle};
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::grammar::{Grammar, Literal, Matcher, TokenSource};
use crate::index::{Id, IdVec, id_type};

id_type!(FragmentId);

pub(super) struct Fragment {
    /// With the fragments that it uses in their places.
    pub ast: Ast,
    pub survey: Survey,
    pub can_be_empty: bool,
}

#[derive(Default)]
pub(super) struct Fragments<'a> {
    grammar: Option<&'a Grammar>,
    ids: HashMap<&'a str, FragmentId>,
    /// `None` for one with an error, which has been reported.
    all: IdVec<FragmentId, Option<Fragment>>,
}

impl<'a> Fragments<'a> {
    pub fn read(grammar: &'a Grammar, budget: &mut Budget, diags: &mut Vec<Diagnostic>) -> Self {
        let written: IdVec<FragmentId, _> = grammar.fragments.iter().collect();
        let ids = written.entries().map(|(id, it)| (it.0.text.as_str(), id)).collect();
        let mut fragments = Self { grammar: Some(grammar), ids, all: written.map(|_| None) };
        let uses = written.map(|it| fragments.used_by(&it.1));
        for component in components(&uses) {
            let (id, (name, matcher)) = (component[0], written[component[0]]);
            if component.len() > 1 || uses[id].contains(&id) {
                diags.push(cycle(grammar, &shortest_cycle(&uses, id)));
                continue;
            }
            let text = match matcher {
                Matcher::Literal(literal, _) => as_pattern(literal),
                Matcher::Pattern(text, _) => text.clone(),
            };
            let subject = format!("the fragment `{}`", name.text);
            match Tree::read(&text, matcher.span(), &subject, &fragments, false, budget) {
                Ok(Tree { ast, survey, empty_stars, .. }) => {
                    let can_be_empty = empty_stars.is_none_or(|stars| !stars.is_empty());
                    fragments.all[id] = Some(Fragment { ast, survey, can_be_empty });
                }
                Err(refusals) => diags.extend(refusals),
            }
            if budget.is_exhausted() {
                break;
            }
        }

        let mut is_used = written.map(|_| false);
        for token in grammar.tokens.iter() {
            let closer = match &token.source {
                TokenSource::Delimited(_, closer) => Some(&closer.matcher),
                _ => None,
            };
            let used =
                token.matcher().into_iter().chain(closer).flat_map(|it| fragments.used_by(it));
            used.for_each(|id| is_used[id] = true);
        }
        uses.iter().flatten().for_each(|&id| is_used[id] = true);
        for (_, (name, _)) in written.entries().filter(|it| !is_used[it.0]) {
            let message = format!("no pattern uses the fragment `{}`", name.text);
            let help = format!("write `{{{}}}` in a pattern, outside any `[...]`", name.text);
            diags.push(Diagnostic::new(Code::UnusedToken, name.span, message).help(help));
        }
        fragments
    }

    fn used_by(&self, matcher: &Matcher) -> Vec<FragmentId> {
        let (Matcher::Pattern(text, _), false) = (matcher, self.ids.is_empty()) else {
            return Vec::new();
        };
        Disguised::new(text).fragments().filter_map(|it| self.ids.get(it.1).copied()).collect()
    }

    pub fn get(&self, name: &str) -> Option<&Fragment> {
        self.all[*self.ids.get(name)?].as_ref()
    }

    /// The error for a use of `name` at `span`, unless that is a fragment's.
    pub fn undefined(&self, name: &str, span: Span) -> Option<Diagnostic> {
        if self.ids.contains_key(name) {
            return None;
        }
        let error =
            Diagnostic::new(Code::Undefined, span, format!("there is no fragment `{name}`"));
        let Some(grammar) = self.grammar else { return Some(error) };
        let known = grammar.fragments.iter().take(100).map(|it| it.0.text.as_str());
        if grammar.tokens.iter().any(|token| token.name.as_deref() == Some(name)) {
            let help = format!(
                "`{name}` is a token: make its pattern a `%fragment`, and use that in both"
            );
            return Some(error.help(help));
        }
        Some(match closest(name, known) {
            Some(meant) => {
                error.fix(format!("did you mean `{meant}`?"), vec![(span, format!("{{{meant}}}"))])
            }
            None => error.help(format!(
                "declare it, `%fragment {name} = /pattern/;`, or write `\\{{` to match a brace"
            )),
        })
    }
}

fn as_pattern(literal: &Literal) -> String {
    let spell = |character: char| match regex_syntax::escape(&character.to_string()) {
        escaped if !literal.ignore_case => escaped,
        _ if character.is_ascii_alphabetic() => {
            format!("[{}{}]", character.to_ascii_uppercase(), character.to_ascii_lowercase())
        }
        escaped => format!("(?i:{escaped})"),
    };
    literal.text.chars().map(spell).collect()
}

fn cycle(grammar: &Grammar, members: &[FragmentId]) -> Diagnostic {
    let name = |id: &FragmentId| &grammar.fragments[id.index()].0;
    let first = name(&members[0]);
    let chain = members.iter().chain(&members[..1]).map(|id| format!("`{}`", name(id).text));
    Diagnostic::new(
        Code::BadPattern,
        first.span,
        format!("the fragment `{}` uses itself", first.text),
    )
    .note(format!("the cycle is {}", Vec::from_iter(chain).join(" → ")))
    .help("a pattern cannot nest: repeat with `*`, or use a `nested` token or a rule")
}
