//! A grammar as plain data, and its text.

use super::vocabulary::Definition;
use super::{END, TokenSet};
use crate::ebnf::lookahead_line;

/// Which tokens the lexer tries only where they are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Contextual {
    /// There is no `%contextual` line.
    #[default]
    None,
    /// The line lists some tokens.
    Listed,
    /// `%contextual;`
    All,
}

/// What a grammar may use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// The `%contextual` line.
    pub contextual: Contextual,
    /// Skipped tokens that rules name.
    pub named_skips: bool,
    /// `&`, `!`, `$` and `~`.
    pub guards: bool,
    /// `%lookahead`, if above 1.
    pub lookahead: usize,
    /// `%rewrite`, with left recursion and common prefixes for it to work on.
    pub rewrite: bool,
    /// Operators with precedence lines.
    pub precedence: bool,
    /// `%soft` keywords.
    pub soft: bool,
    /// A second mode.
    pub modes: bool,
    /// Actions that spell out the tree, instead of a tree.
    pub values: bool,
}

pub(super) const MODES: [&str; 2] = ["main", "inner"];

/// What a token does to the stack of modes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Switch {
    Push(usize),
    Pop,
    Goto(usize),
}

/// Where a token is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    Mode(usize),
    /// In the first mode, and the second has it by `%share`.
    Shared,
    /// Nowhere: it is a literal in the rules.
    Undeclared,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub definition: &'static Definition,
    pub is_skipped: bool,
    pub is_contextual: bool,
    pub is_soft: bool,
    pub home: Home,
    pub switch: Option<Switch>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Token(usize),
    Rule(usize),
    Group(Vec<Vec<Part>>),
    /// With `?`, `*` or `+`.
    Repeat(Box<Part>, char),
    End,
    AnyBut(TokenSet),
    Guard {
        tokens: TokenSet,
        is_wanted: bool,
    },
}

/// Rules `r0`, `r1`, … over tokens in the order of their declarations.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(super) features: Features,
    pub(super) tokens: Vec<Token>,
    pub(super) rules: Vec<Vec<Vec<Part>>>,
    /// Whether `r1` is a start rule too, which lets the end of input follow it.
    pub(super) has_second_start: bool,
}

impl Grammar {
    /// The grammar file.
    pub fn text(&self) -> String {
        let Features { rewrite, lookahead, contextual, modes, .. } = self.features;
        let mut lines = self.declarations(|home| home == Home::Mode(0) || home == Home::Shared);
        if modes {
            let shared = self.spell_set(self.set(|it| it.home == Home::Shared), " ");
            lines.push(format!("%mode {} {{ %share {shared};", MODES[1]));
            lines.extend(self.declarations(|home| home == Home::Mode(1)));
            lines.push("}".to_owned());
        }
        let listed = self.spell_set(self.set(|it| it.is_contextual), " ");
        let has_list = contextual == Contextual::Listed && !listed.is_empty();
        lines.extend(has_list.then(|| format!("%contextual {listed};")));
        lines.extend((contextual == Contextual::All).then(|| "%contextual;".to_owned()));
        let soft = self.spell_set(self.set(|it| it.is_soft), " ");
        lines.extend((!soft.is_empty()).then(|| format!("%soft {soft};")));
        lines.extend(rewrite.then(|| "%rewrite;".to_owned()));
        lines.extend(lookahead_line(lookahead));
        lines.extend(self.has_second_start.then(|| "%start r0 r1;".to_owned()));
        lines.extend(self.precedence_lines());
        lines.extend((0..self.rules.len()).map(|index| self.rule(index)));
        lines.join("\n") + "\n"
    }

    /// The token that a tree or an expected list calls `name`, or the end of input.
    pub fn token_named(&self, name: &str) -> TokenSet {
        let is_meant = |Token { definition, .. }: &Token| {
            definition.name == name
                || definition.is_literal()
                    && [definition.samples[0], definition.written].contains(&name)
        };
        if name == "$" { END } else { self.set(is_meant) }
    }

    /// The members of a set as the rules spell them.
    pub fn spell_set(&self, tokens: TokenSet, separator: &str) -> String {
        let members = (0..self.tokens.len()).filter(|it| tokens & 1 << it != 0);
        let end = (tokens & END != 0).then(|| "$".to_owned());
        Vec::from_iter(members.map(|it| self.spell(&Part::Token(it))).chain(end)).join(separator)
    }

    /// The `%skip` tokens.
    pub fn skipped(&self) -> TokenSet {
        self.set(|it| it.is_skipped)
    }

    pub(super) fn set(&self, keep: impl Fn(&Token) -> bool) -> TokenSet {
        self.tokens.iter().zip(0..).filter(|it| keep(it.0)).map(|it| 1 << it.1).sum()
    }

    fn declarations(&self, is_here: impl Fn(Home) -> bool) -> Vec<String> {
        let declaration = |token: &Token| {
            let keyword = if token.is_skipped { "%skip" } else { "%token" };
            let switch = match token.switch {
                Some(Switch::Push(mode)) => format!(" push {}", MODES[mode]),
                Some(Switch::Goto(mode)) => format!(" goto {}", MODES[mode]),
                Some(Switch::Pop) => " pop".to_owned(),
                None => String::new(),
            };
            format!("{keyword} {} = {}{switch};", token.definition.name, token.definition.written)
        };
        self.tokens.iter().filter(|it| is_here(it.home)).map(declaration).collect()
    }

    /// A line for each token that stands where an operator does.
    fn precedence_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for token in (0..self.tokens.len()).filter(|_| self.features.precedence) {
            let has = |shape: &dyn Fn(Part, Part) -> Vec<Part>| {
                let mut rules = self.rules.iter().zip(0..);
                rules.any(|(rule, own)| rule.contains(&shape(Part::Rule(own), Part::Token(token))))
            };
            let kinds = [
                (["%left", "%right"][token % 2], has(&|e, sign| vec![e.clone(), sign, e])),
                ("%prefix", has(&|e, sign| vec![sign, e])),
                ("%postfix", has(&|e, sign| vec![e, sign])),
            ];
            let sign = self.spell(&Part::Token(token));
            lines.extend(kinds.iter().filter(|it| it.1).map(|it| format!("{} {sign};", it.0)));
        }
        lines
    }

    fn rule(&self, index: usize) -> String {
        if !self.features.values {
            return format!("r{index} = {};", self.spell_choice(&self.rules[index]));
        }
        let with_action = |parts: &Vec<Part>| {
            let (mut body, mut labels) = (String::new(), String::new());
            for (at, part) in parts.iter().enumerate() {
                if !matches!(part, Part::End | Part::Guard { .. }) {
                    body += &format!("v{at}:");
                    labels += &format!("v{at},");
                }
                body += &(self.spell(part) + " ");
            }
            let flat = format!("crate::driver::Flat::flat(&({labels}))");
            format!("{body}=> {{ format!(\"(r{index}{{}})\", {flat}) }}")
        };
        let alternatives = Vec::from_iter(self.rules[index].iter().map(with_action));
        format!("r{index}: String = {};", alternatives.join("\n  | "))
    }

    fn spell_choice(&self, alternatives: &[Vec<Part>]) -> String {
        let spell = |parts: &Vec<Part>| Vec::from_iter(parts.iter().map(|it| self.spell(it)));
        Vec::from_iter(alternatives.iter().map(|parts| spell(parts).join(" "))).join(" | ")
    }

    fn spell(&self, part: &Part) -> String {
        let group = |tokens: TokenSet| match tokens.count_ones() {
            1 => self.spell_set(tokens, ""),
            _ => format!("({})", self.spell_set(tokens, " | ")),
        };
        match part {
            Part::Token(token) => {
                let Token { definition, home, .. } = self.tokens[*token];
                // A bare literal would be left out of a value, or be a new token in another mode.
                let needs_name =
                    self.features.values || self.features.modes && matches!(home, Home::Mode(_));
                if definition.is_literal() && !needs_name {
                    definition.written
                } else {
                    definition.name
                }
                .to_owned()
            }
            Part::Rule(rule) => format!("r{rule}"),
            Part::Group(alternatives) => format!("({})", self.spell_choice(alternatives)),
            Part::Repeat(item, suffix) => match **item {
                Part::Token(_) | Part::Rule(_) | Part::Group(_) => {
                    format!("{}{suffix}", self.spell(item))
                }
                _ => format!("({}){suffix}", self.spell(item)),
            },
            Part::End => "$".to_owned(),
            Part::AnyBut(tokens) => format!("~{}", group(*tokens)),
            Part::Guard { tokens, is_wanted } => {
                format!("{}{}", if *is_wanted { '&' } else { '!' }, group(*tokens))
            }
        }
    }
}
