//! The one namespace of rules and tokens, and the errors for names that are not in it.

use std::collections::HashMap;

use super::{Form, Meaning, Name, Resolver, TokenId, TokenSource, duplicate};
use crate::diagnostic::{Code, Diagnostic, Span, closest};

/// Each suggestion looks at every name, so only this many undefined names get one.
const MAX_SUGGESTIONS: usize = 30;

#[derive(Default)]
pub(super) struct Names<'a> {
    meanings: HashMap<&'a str, (Meaning, Span)>,
    /// In the order declared, so that suggestions do not depend on hashing.
    declared: Vec<&'a str>,
    /// The token that stands in for each undefined name.
    placeholders: HashMap<&'a str, TokenId>,
}

impl Names<'_> {
    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).map(|entry| entry.0)
    }
}

impl<'a> Resolver<'a> {
    /// Gives a name its meaning, unless it has one.
    pub(super) fn declare(&mut self, name: &'a Name, meaning: Meaning) -> bool {
        let Some(&(first, first_span)) = self.names.meanings.get(name.text.as_str()) else {
            self.names.meanings.insert(&name.text, (meaning, name.span));
            self.names.declared.push(&name.text);
            return true;
        };
        let error = duplicate(format!("`{}` is defined twice", name.text), first_span, name.span);
        self.report(match (first, meaning) {
            (Meaning::Token(_), Meaning::Token(_)) => {
                error.help("give each token a name of its own, in every mode")
            }
            (Meaning::Token(_), _) => error.note("rules and tokens share one set of names"),
            _ => error.help("write the alternatives in one rule, with `|` between them"),
        });
        false
    }

    /// The meaning of a name. An undefined one is reported at its first use.
    pub(super) fn meaning(&mut self, name: &'a Name, parameters: &[Name]) -> Option<Meaning> {
        let meaning = self.names.get(&name.text);
        if meaning.is_none() && !self.names.placeholders.contains_key(name.text.as_str()) {
            let error = self.undefined(name, parameters);
            self.report(error);
            let token = self.add_token(Some(name.text.clone()), TokenSource::External, name.span);
            self.names.placeholders.insert(&name.text, token);
        }
        meaning
    }

    /// A token for a name that cannot be used. It conflicts with no other.
    pub(super) fn placeholder(&mut self, name: &'a Name) -> TokenId {
        if let Some(&token) = self.names.placeholders.get(name.text.as_str()) {
            return token;
        }
        self.add_token(Some(name.text.clone()), TokenSource::External, name.span)
    }

    fn undefined(&self, name: &Name, parameters: &[Name]) -> Diagnostic {
        let text = name.text.as_str();
        let error = Diagnostic::new(Code::Undefined, name.span, format!("`{text}` is not defined"));
        if self.grammar.fragments.iter().any(|fragment| fragment.0.text == text) {
            let help = format!("declare a token that uses it: `%token {text} = /{{{text}}}/;`");
            return error
                .note(format!("the fragment `{text}` is a part of patterns, and no token"))
                .help(help);
        }
        let candidates =
            parameters.iter().map(|it| it.text.as_str()).chain(self.names.declared.iter().copied());
        let may_suggest = self.names.placeholders.len() < MAX_SUGGESTIONS;
        if let Some(meant) = may_suggest.then(|| closest(text, candidates)).flatten() {
            return error
                .fix(format!("did you mean `{meant}`?"), vec![(name.span, meant.to_owned())]);
        }
        error.help(match text {
            _ if self.grammar.form == Form::Textbook => format!("add a rule `{text} -> ...`"),
            "ε" | "ϵ" | "λ" | "eps" | "epsilon" | "empty" => {
                "an empty alternative is written as nothing: `a = \"x\" a | ;`".to_owned()
            }
            "EOF" | "EOI" | "eof" | "SOI" => {
                "a start rule always matches the whole input; elsewhere the end of input is `$`"
                    .to_owned()
            }
            _ if text.chars().any(char::is_lowercase) => {
                format!("add a rule `{text} = ... ;`, or write `\"{text}\"` for the word itself")
            }
            _ => format!(
                "declare a token, `%token {text} = /pattern/;`, or add a rule `{text} = ... ;`"
            ),
        })
    }
}
