//! Whether a patch keeps what the grammar means: its labels, parameters, values and language.

use std::collections::HashMap;

use crate::analysis::ProductionId;
use crate::diagnostic::Span;
use crate::grammar::{Alternative, Expr, ExprKind, Grammar, Repeat, TokenId};
use crate::index::IdVec;
use crate::meaning::{Form, Recognizer, Sentence, Sentences};
use crate::ordered::{Set, Sort};
use crate::plan::Lowered;
use crate::syntax::{self, File, ItemKind};

/// The recognizer's steps for one comparison: about a third of a second in a debug build.
const MAX_WORK: usize = 1_500_000;
/// How many of the places from which a token can follow a part are tried.
const MAX_FOLLOWERS: usize = 24;

/// What the code around a parser relies on, as lines that a patch must not take away.
pub(super) fn promises(file: &File, grammar: &Grammar) -> Set<String> {
    let mut lines = Vec::new();
    for rule in grammar.rules.iter() {
        for alternative in &rule.alternatives {
            let owner = alternative.node.map_or(&rule.name, |node| &grammar.nodes[node]);
            lines.extend(
                (alternative.node != rule.node && alternative.node.is_some())
                    .then(|| format!("#{owner}")),
            );
            for part in &alternative.parts {
                part.walk(&mut |part| {
                    let Some(label) = part.label.as_ref().filter(|_| !grammar.has_values()) else {
                        return;
                    };
                    let mut named = Vec::new();
                    children(grammar, part, &mut named);
                    lines.extend(
                        named.iter().map(|child| format!("{owner} {}:{child}", label.text)),
                    );
                });
            }
            if rule.value_type.is_some() || alternative.action.is_some() {
                let kind = rule.value_type.as_ref().map_or("", |it| &it.text);
                let action = alternative.action.as_ref().map_or("", |it| &it.block.text);
                lines
                    .push(format!("{kind} = {} => {action}", sequence_value(grammar, alternative)));
            }
        }
    }
    for item in &file.items {
        let ItemKind::Rule(rule) = &item.kind else { continue };
        for parameter in &rule.parameters {
            let is_used = rule.alternatives.iter().any(|it| mentions(&it.parts, &parameter.text));
            lines.extend(is_used.then(|| format!("{}<{}>", rule.name.text, parameter.text)));
        }
    }
    lines.into_iter().collect()
}

/// The tokens and rules that a label on `part` names.
fn children(grammar: &Grammar, part: &Expr, found: &mut Vec<String>) {
    match &part.kind {
        ExprKind::Token(token) => found.push(grammar.show_token(*token)),
        ExprKind::Rule(rule) => found.push(grammar.rules[*rule].name.clone()),
        ExprKind::Guard(_) => {}
        ExprKind::Repeat(item, _) => children(grammar, item, found),
        ExprKind::List(list) => children(grammar, &list.item, found),
        ExprKind::Group(alternatives) => {
            for Alternative { parts, .. } in alternatives {
                let only_literals = parts.iter().all(|it| it.bare);
                for part in parts.iter().filter(|it| only_literals || !it.bare) {
                    children(grammar, part, found);
                }
            }
        }
    }
}

/// Equal for alternatives whose values are made of the same parts in the same way.
fn sequence_value(grammar: &Grammar, alternative: &Alternative) -> String {
    let counts = |part: &&Expr| match alternative.action {
        Some(_) => part.label.is_some(),
        None => !part.is_guard() && (!part.bare || alternative.taking_parts().count() == 1),
    };
    let parts = alternative.parts.iter().filter(counts);
    Vec::from_iter(parts.map(|part| value(grammar, part))).join(" ")
}

fn value(grammar: &Grammar, part: &Expr) -> String {
    let inner = match &part.kind {
        ExprKind::Token(token) => grammar.show_token(*token),
        ExprKind::Rule(rule) => grammar.rules[*rule].name.clone(),
        ExprKind::Guard(_) => "()".to_owned(),
        ExprKind::Repeat(item, Repeat::Optional) => format!("Option<{}>", value(grammar, item)),
        ExprKind::Repeat(item, _) => format!("Vec<{}>", value(grammar, item)),
        ExprKind::List(list) => format!("Vec<{}>", value(grammar, &list.item)),
        ExprKind::Group(all) => {
            format!(
                "({})",
                Vec::from_iter(all.iter().map(|it| sequence_value(grammar, it))).join(" | ")
            )
        }
    };
    let label = part.label.as_ref().map_or("", |label| &label.text);
    format!("{label}:{}{inner}", if part.spanned { "@" } else { "" })
}

fn mentions(parts: &[syntax::Expr], parameter: &str) -> bool {
    let one = |part| mentions(std::slice::from_ref(part), parameter);
    parts.iter().any(|part| match &part.kind {
        syntax::ExprKind::Name(name, arguments) => {
            name.text == parameter || mentions(arguments, parameter)
        }
        syntax::ExprKind::Literal(_) | syntax::ExprKind::End => false,
        syntax::ExprKind::Group(all) => all.iter().any(|it| mentions(&it.parts, parameter)),
        syntax::ExprKind::Repeat(item, _) | syntax::ExprKind::Signed(_, item) => one(item),
        syntax::ExprKind::List(list) => one(&list.item) || one(&list.separator),
    })
}

/// A grammar before or after a patch.
#[derive(Clone, Copy)]
pub(super) struct Version<'a> {
    pub grammar: &'a Grammar,
    pub lowered: &'a Lowered,
    pub soft: &'a IdVec<TokenId, Option<TokenId>>,
    /// The places of its text that the patch changes.
    pub edited: &'a [Span],
}

pub(super) enum Change {
    /// The parser would refuse this input, given in the tokens of the old grammar.
    Loses(Vec<TokenId>),
    /// It would accept an input that the old rules do not derive.
    Gains,
}

/// Compares the two parsers on inputs that use the edited rules and the new choices of `%greedy`.
pub(super) fn change(old: Version, new: Version) -> Option<Change> {
    let (edited, conceded) = (new.edited_productions(), new.fresh_concessions(old));
    if edited.is_empty() && conceded.is_empty() && old.edited_productions().is_empty() {
        return None;
    }
    let (to_old, to_new) = (new.translation(old), old.translation(new));
    let [old_parser, new_parser] = [old, new].map(|it| Recognizer::new(it.lowered, it.soft));
    let old_rules = Recognizer::new(old.lowered, old.soft).without_concessions();
    let [old_sentences, new_sentences] = [old, new].map(|it| Sentences::new(it.lowered));
    let at = |sentences: &Sentences, productions: Vec<ProductionId>| -> Vec<Form> {
        productions.into_iter().filter_map(|production| sentences.at((production, 0))).collect()
    };
    let mut new_forms = Vec::new();
    for (production, token) in conceded {
        new_forms.extend(new_sentences.following(production, token, MAX_FOLLOWERS));
    }
    new_forms.extend(at(&new_sentences, edited));

    let (mut lost, mut gains): (Option<Vec<TokenId>>, bool) = (None, false);
    let mut compare = |before: Option<Sentence>, after: Option<Sentence>, is_new: bool| {
        let accepts = |parser: &Recognizer, it: &Option<Sentence>| {
            it.as_ref().is_some_and(|it| parser.accepts(it.start, &it.tokens))
        };
        if accepts(&new_parser, &after) {
            gains |= is_new && !accepts(&old_rules, &before);
        } else if let Some(Sentence { tokens, .. }) =
            before.clone().filter(|_| accepts(&old_parser, &before))
            && lost.as_ref().is_none_or(|known| tokens.len() < known.len())
        {
            lost = Some(tokens);
        }
        old_parser.work() + old_rules.work() + new_parser.work() < MAX_WORK
    };
    _ = spread(&old_sentences, &at(&old_sentences, old.edited_productions()))
        .take(MAX_SENTENCES / 2)
        .all(|it| compare(Some(it.clone()), to_new.of(&it), false))
        && spread(&new_sentences, &new_forms).all(|it| compare(to_old.of(&it), Some(it), true));
    if gains { Some(Change::Gains) } else { lost.map(Change::Loses) }
}

/// How many sentences of one grammar are made, whatever the number of forms.
const MAX_SENTENCES: usize = 2000;

/// The sentences of all forms, in turns, so that a budget that runs out has been to each.
fn spread(sentences: &Sentences, forms: &[Form]) -> impl Iterator<Item = Sentence> + use<> {
    let share = (MAX_SENTENCES / forms.len().max(1)).clamp(8, 160);
    let mut all = Vec::new();
    for form in forms.iter().take(MAX_SENTENCES / 8) {
        all.extend(sentences.assorted(form, share).into_iter().enumerate());
    }
    all.order_by_key(|(turn, _)| *turn);
    all.into_iter().map(|(_, sentence)| sentence)
}

/// The tokens and start rules of one version as those of the other.
struct Translation<'a> {
    tokens: IdVec<TokenId, Option<TokenId>>,
    from: Version<'a>,
    to: Version<'a>,
}

impl Translation<'_> {
    fn of(&self, sentence: &Sentence) -> Option<Sentence> {
        let entry = self.from.lowered.cfg.starts.iter().position(|&it| it == sentence.start)?;
        let tokens =
            sentence.tokens.iter().map(|&token| self.tokens[token]).collect::<Option<_>>()?;
        Some(Sentence { start: *self.to.lowered.cfg.starts.get(entry)?, tokens, ..*sentence })
    }
}

/// For each token of `from`, the token of `to` that is written as it is.
pub(super) fn same_tokens(from: &Grammar, to: &Grammar) -> IdVec<TokenId, Option<TokenId>> {
    let ids: HashMap<String, TokenId> = to.tokens.ids().map(|id| (to.show_token(id), id)).collect();
    from.tokens.ids().map(|id| ids.get(&from.show_token(id)).copied()).collect()
}

impl<'a> Version<'a> {
    fn translation(self, to: Self) -> Translation<'a> {
        Translation { tokens: same_tokens(self.grammar, to.grammar), from: self, to }
    }

    fn edited_productions(self) -> Vec<ProductionId> {
        let is_edited = |&production: &ProductionId| {
            let rule = &self.grammar.rules[self.lowered.rule_of(production)];
            let mut places = rule.alternatives.iter().map(|it| it.span).chain([rule.span]);
            places.any(|place| {
                self.edited.iter().any(|it| it.start < place.end && place.start < it.end)
            })
        };
        self.lowered.cfg.productions.ids().filter(is_edited).collect()
    }

    /// Where `%greedy` chooses, in a rule and on a token for which it chose less often before.
    fn fresh_concessions(self, old: Self) -> Vec<(ProductionId, TokenId)> {
        let keys = |version: Self| {
            let concessions = version.lowered.greedy_concessions();
            Vec::from_iter(concessions.map(|it| {
                let rule = &version.grammar.rules[version.lowered.rule_of(it.production)];
                (rule.name.as_str(), version.grammar.show_token(it.token))
            }))
        };
        let (before, after) = (keys(old), keys(self));
        let count = |keys: &[(&str, String)], key: &(&str, String)| {
            keys.iter().filter(|&it| it == key).count()
        };
        let is_rewritten = !self.edited_productions().is_empty();
        let concessions = self.lowered.greedy_concessions().zip(&after);
        let fresh =
            concessions.filter(|(_, key)| is_rewritten || count(&after, key) > count(&before, key));
        fresh.map(|(concession, _)| (concession.production, concession.token)).collect()
    }
}
