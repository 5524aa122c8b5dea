//! Makes each name and literal in a rule stand for the tokens that it does in the original.

use std::collections::{HashMap, HashSet};

use crate::Notation;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Definition, Expr, Grammar, Kind, Names, Role, Token, left_out, stand_in};

/// The token that each literal is another name for: the first whose definition is just that.
pub fn aliases(grammar: &Grammar) -> HashMap<String, String> {
    let tokens = grammar
        .definitions
        .iter()
        .rev()
        .filter(|it| it.token().is_some_and(|it| it.stands_for.is_none()));
    tokens
        .filter_map(|it| Some((it.body.bare().literal()?.text.clone(), it.name.clone())))
        .collect()
}

pub fn resolve(grammar: &mut Grammar, notation: Notation, aliases: &HashMap<String, String>) {
    let mut variants: HashMap<Key, Vec<String>> = HashMap::new();
    for definition in &grammar.definitions {
        if let Some(Token { stands_for: Some(kind), is_skipped: false, .. }) = definition.token() {
            variants.entry(Key::of(kind)).or_default().push(definition.name.clone());
        }
    }
    let mut resolver = Resolver {
        notation,
        aliases,
        variants,
        defined: grammar.definitions.iter().map(|it| (it.name.clone(), it.clone())).collect(),
        has_modes: grammar.patterns().filter_map(Definition::token).any(|it| it.mode.is_some()),
        names: grammar.names(),
        choices: HashMap::new(),
        reported: HashSet::new(),
        spellings: HashMap::new(),
        added: Vec::new(),
        warnings: Vec::new(),
    };
    grammar.rules_mut().for_each(|rule| resolver.part(&mut rule.body));
    resolver.added.sort_by_key(Definition::is_rule);
    resolver.added.iter_mut().take(1).for_each(|first| first.has_gap = true);
    grammar.definitions.append(&mut resolver.added);
    grammar.warnings.append(&mut resolver.warnings);
}

/// A kind of token as the original's rules know it.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Name(String),
    Text(String),
}

impl Key {
    fn of(token: &Expr) -> Self {
        match token.literal() {
            Some(literal) => Self::Text(literal.text.clone()),
            None => Self::Name(token.name().unwrap_or_default().to_owned()),
        }
    }
}

struct Resolver<'a> {
    notation: Notation,
    aliases: &'a HashMap<String, String>,
    /// The other tokens that stand for each kind.
    variants: HashMap<Key, Vec<String>>,
    defined: HashMap<String, Definition>,
    has_modes: bool,
    names: Names,
    /// The hidden rule for each kind that is several tokens.
    choices: HashMap<Key, String>,
    reported: HashSet<String>,
    /// The first spelling of each literal that ignores case, by its lower case.
    spellings: HashMap<String, String>,
    added: Vec<Definition>,
    warnings: Vec<Diagnostic>,
}

impl Resolver<'_> {
    fn part(&mut self, part: &mut Expr) {
        match &mut part.kind {
            Kind::AnyTokenBut(all) => *all = all.iter().flat_map(|it| self.tokens(it).1).collect(),
            Kind::Name(_) | Kind::Text(_) => {
                let (key, mut tokens) = self.tokens(part);
                part.kind = match tokens.len() {
                    0 => self.unseen(&key, part.span).kind,
                    1 => tokens.remove(0).kind,
                    _ => Kind::Name(self.choice(key, tokens, part.span)),
                };
            }
            _ => part.children_mut().iter_mut().for_each(|child| self.part(child)),
        }
    }

    /// What a name or a literal is, and the parts that the parser can get for it.
    fn tokens(&mut self, written: &Expr) -> (Key, Vec<Expr>) {
        let alias = written.literal().and_then(|it| self.aliases.get(&it.text));
        let key = alias.map_or_else(|| Key::of(written), |name| Key::Name(name.clone()));
        let variants = self.variants.get(&key).into_iter().flatten();
        let mut tokens = Vec::from_iter(variants.map(|name| Expr::reference(name, written.span)));
        let own = match (&key, written.literal()) {
            (Key::Name(name), _) => {
                match self.defined.get(name).map(|it| (&it.role, it.body.literal())) {
                    Some((Role::Fragment | Role::Token(Token { is_skipped: true, .. }), _)) => None,
                    Some((Role::Token(Token { closer: None, .. }), Some(literal)))
                        if alias.is_some() && !self.has_modes =>
                    {
                        Some(Kind::Text(literal.clone()))
                    }
                    None if !tokens.is_empty() => None,
                    None => Some(Kind::Name(self.undefined(name, written.span))),
                    Some(_) => Some(Kind::Name(name.clone())),
                }
            }
            (_, Some(literal)) if literal.ignore_case => {
                let first = self
                    .spellings
                    .entry(literal.text.to_lowercase())
                    .or_insert(literal.text.clone());
                Some(Expr::text(first.as_str(), true, written.span).kind)
            }
            _ => Some(written.kind.clone()),
        };
        let own = own.map(|kind| Expr::new(kind, written.span));
        tokens.retain(|it| own.as_ref().is_none_or(|own| own.name() != it.name()));
        tokens.splice(..0, own);
        (key, tokens)
    }

    fn unseen(&mut self, key: &Key, span: Span) -> Expr {
        let (Key::Name(name) | Key::Text(name)) = key;
        let reason =
            if self.defined[name].token().is_some() { "is skipped" } else { "is a fragment" };
        let message = format!(
            "`{name}` {reason}, so the parser never gets it: what needs it here is left out"
        );
        self.warnings.push(left_out(span, message));
        Expr::never(span)
    }

    fn choice(&mut self, key: Key, tokens: Vec<Expr>, span: Span) -> String {
        let wish = match &key {
            Key::Name(name) => format!("_{name}"),
            Key::Text(_) => format!("_{}", tokens[tokens.len() - 1].name().unwrap_or_default()),
        };
        let name = self.choices.entry(key).or_insert_with(|| {
            let name = self.names.claim(&wish);
            self.added.push(Definition::new(&name, span, Role::Rule, Expr::choice(tokens, span)));
            name
        });
        name.clone()
    }

    /// Declares a token for a name with no definition. In ANTLR its text must not take the place of a word.
    fn undefined(&mut self, name: &str, span: Span) -> String {
        let text = match self.notation {
            Notation::Antlr if !name.starts_with(char::is_uppercase) => return name.to_owned(),
            Notation::Antlr => format!("<{name}>"),
            _ => name.to_owned(),
        };
        if self.reported.insert(name.to_owned()) {
            let (token, warning) = stand_in(name, &text, span);
            self.added.push(token);
            self.warnings.push(warning);
        }
        name.to_owned()
    }
}
