//! Puts into words why a terminal is in a FIRST or FOLLOW set.

use std::ops::Range;

use super::bnf::Bnf;
use crate::analysis::deep::{Link, why_first, why_follow, why_nullable};
use crate::analysis::{NonterminalId, ProductionId, Sets, Symbol};
use crate::grammar::TokenId;

/// A sentential form shows this many symbols on each side of the place that matters.
const WINDOW: usize = 12;

#[derive(Clone, Debug, Default)]
pub(crate) struct Why {
    /// Each fact follows from its production and the facts before it.
    pub facts: Vec<Fact>,
    /// Each form with the production that made it. `None` is the first, or erases nullable symbols.
    pub forms: Vec<(Option<ProductionId>, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub claim: String,
    pub production: Option<ProductionId>,
    pub reason: String,
}

struct Writer<'a> {
    bnf: &'a Bnf,
    form: Vec<Symbol>,
    why: Why,
}

/// `token` is `None` for ε.
pub(crate) fn first(bnf: &Bnf, rule: NonterminalId, token: Option<TokenId>) -> Option<Why> {
    let root = Symbol::Nonterminal(rule);
    let mut writer = Writer::new(bnf, vec![root]);
    let Some(token) = token else {
        let erasers = why_nullable(&bnf.cfg, rule)?;
        for &id in erasers.iter().rev() {
            let production = &bnf.cfg.productions[id];
            let claim = format!("ε ∈ FIRST({})", bnf.spelling.rule(production.head));
            let body = if production.body.is_empty() { "empty" } else { "nullable throughout" };
            writer.fact(claim, Some(id), format!("the body is {body}"));
        }
        writer.apply(0, erasers[0]);
        writer.erase(0..writer.form.len());
        return Some(writer.why);
    };
    writer.starts(0, &why_first(&bnf.cfg, &Sets::new(&bnf.cfg), root, token)?, token);
    Some(writer.why)
}

pub(crate) fn follow(bnf: &Bnf, rule: NonterminalId, token: TokenId) -> Option<Why> {
    let (cfg, spelling) = (&bnf.cfg, &bnf.spelling);
    let witness = why_follow(cfg, &Sets::new(cfg), rule, token)?;
    let start = Symbol::Nonterminal(witness.start);
    let claim = |symbol| format!("{} ∈ FOLLOW({})", spelling.token(token), spelling.label(symbol));
    let mut writer = Writer::new(bnf, vec![start, Symbol::Terminal(TokenId::EOF)]);
    let mut focus = 0;
    for link in &witness.context {
        writer.apply(focus, link.production);
        focus += link.place;
    }
    if let Some((link, later)) = witness.meeting {
        let body = &cfg.productions[link.production].body;
        writer.apply(focus, link.production);
        writer.erase(focus + link.place + 1..focus + later);
        focus += link.place;
        writer.starts(focus + 1, &witness.starts, token);
        let (earlier, next) = (spelling.label(body[link.place]), spelling.label(body[later]));
        let reason =
            format!("{next} comes after {earlier}{}", writer.unless(&body[link.place + 1..later]));
        writer.fact(claim(body[link.place]), Some(link.production), reason);
    } else {
        writer.fact(claim(start), None, format!("{} is a start symbol", spelling.label(start)));
    }
    for link in &witness.ends {
        let production = &cfg.productions[link.production];
        writer.apply(focus, link.production);
        writer.erase(focus + link.place + 1..focus + production.body.len());
        focus += link.place;
        let (last, head) = (link.symbol(cfg), spelling.rule(production.head));
        let unless = writer.unless(&production.body[link.place + 1..]);
        let reason = format!("{} ends {head}{unless}", spelling.label(last));
        writer.fact(claim(last), Some(link.production), reason);
    }
    Some(writer.why)
}

impl<'a> Writer<'a> {
    fn new(bnf: &'a Bnf, form: Vec<Symbol>) -> Self {
        let mut writer = Self { bnf, form, why: Why::default() };
        writer.show(0, None);
        writer
    }

    /// Derives `token` at the front of the symbol at `focus`.
    fn starts(&mut self, focus: usize, chain: &[Link], token: TokenId) {
        let Bnf { cfg, spelling, .. } = self.bnf;
        for link in chain {
            self.apply(focus, link.production);
            self.erase(focus..focus + link.place);
        }
        for link in chain.iter().rev() {
            let production = &cfg.productions[link.production];
            let (first, head) = (spelling.label(link.symbol(cfg)), spelling.rule(production.head));
            let reason =
                format!("{first} starts {head}{}", self.unless(&production.body[..link.place]));
            self.fact(
                format!("{} ∈ FIRST({head})", spelling.token(token)),
                Some(link.production),
                reason,
            );
        }
    }

    fn unless(&self, nullable: &[Symbol]) -> String {
        match nullable {
            [] => String::new(),
            _ => format!(", as {} ⇒* ε", self.bnf.spelling.symbols(nullable.iter().copied())),
        }
    }

    fn fact(&mut self, claim: String, production: Option<ProductionId>, reason: String) {
        self.why.facts.push(Fact { claim, production, reason });
    }

    fn apply(&mut self, focus: usize, id: ProductionId) {
        self.form.splice(focus..=focus, self.bnf.cfg.productions[id].body.iter().copied());
        self.show(focus, Some(id));
    }

    fn erase(&mut self, nullable: Range<usize>) {
        if !nullable.is_empty() {
            self.form.drain(nullable.clone());
            self.show(nullable.start, None);
        }
    }

    fn show(&mut self, focus: usize, by: Option<ProductionId>) {
        let (start, end) = (focus.saturating_sub(WINDOW), self.form.len().min(focus + WINDOW));
        let before = if start > 0 { "… " } else { "" };
        let after = if end < self.form.len() { " …" } else { "" };
        let shown = self.bnf.spelling.symbols(self.form[start..end].iter().copied());
        self.why.forms.push((by, format!("{before}{shown}{after}")));
    }
}
