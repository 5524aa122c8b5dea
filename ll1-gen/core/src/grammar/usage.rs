//! Warns of rules that no start rule reaches, and of tokens that no rule uses.

use super::{ExprKind, Form, Grammar, Resolver, RuleId, Spelling, TokenSource};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::index::IdVec;

impl Resolver<'_> {
    pub(super) fn warn_of_unused(&mut self) {
        let grammar = &self.grammar;
        let mut is_used = grammar.tokens.map(|_| false);
        let mut callees = grammar.rules.map(|_| Vec::new());
        for (id, rule) in grammar.rules.entries() {
            for part in rule.alternatives.iter().flat_map(|it| &it.parts) {
                part.walk(&mut |part| {
                    if let Spelling::Except(operands) = &part.spelling {
                        operands.iter().for_each(|it| is_used[it.token] = true);
                    }
                });
                part.walk(&mut |part| match part.kind {
                    ExprKind::Token(token) => is_used[token] = true,
                    ExprKind::Rule(callee) => callees[id].push(callee),
                    ExprKind::Guard(guard) => {
                        grammar.guards[guard].tokens.iter().for_each(|&it| is_used[it] = true);
                    }
                    _ => {}
                });
            }
        }

        let mut warnings = Vec::new();
        let reached = reached(grammar, &callees);
        // An instance is unreachable only because its user is.
        let lost =
            grammar.rules.entries().filter(|(id, rule)| !reached[*id] && rule.arguments.is_empty());
        warnings.extend(lost.map(|(_, rule)| unreachable(grammar, &rule.name, rule.name_span)));
        for template in self.instances.templates.iter().filter(|it| it.instances.is_empty()) {
            let name = &template.written.name;
            let warning = Diagnostic::new(
                Code::UnreachableRule,
                name.span,
                format!("the rule `{}` is never used", name.text),
            );
            warnings.push(warning.note("a rule with parameters is checked only where it is used"));
        }

        let mut is_entered = grammar.modes.map(|_| false);
        is_entered[super::ModeId::MAIN] = true;
        let switches = grammar.tokens.iter().flat_map(|token| &token.switches);
        switches.filter_map(|it| it.target()).for_each(|mode| is_entered[mode] = true);
        for (id, token) in grammar.tokens.entries() {
            let warning = |message| Diagnostic::new(Code::UnusedToken, token.span, message);
            let (name, mode) = (token.spelling(), &grammar.modes[token.home()]);
            let is_read = token.modes.iter().any(|&mode| is_entered[mode]);
            if !is_read && !std::mem::replace(&mut is_entered[token.home()], true) {
                let help =
                    format!("end the definition of the token that opens it with `push {mode}`");
                warnings.push(
                    warning(format!("`{name}` is never read: nothing enters the mode `{mode}`"))
                        .help(help),
                );
            } else if !is_used[id]
                && !token.skip
                && token.name.is_some()
                && !name.starts_with('_')
                && !matches!(token.source, TokenSource::BuiltIn)
            {
                let mut warning = warning(format!("no rule uses the token `{name}`"));
                if !matches!(token.source, TokenSource::Layout) {
                    warning =
                        warning.help("if the parser should pass over it, declare it with `%skip`");
                }
                warnings
                    .push(warning.help(format!("if it is there to be refused, call it `_{name}`")));
            }
        }
        self.found.append(&mut warnings);
    }
}

fn reached(grammar: &Grammar, callees: &IdVec<RuleId, Vec<RuleId>>) -> IdVec<RuleId, bool> {
    let mut reached = grammar.rules.map(|_| false);
    let mut pending = grammar.starts.clone();
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            pending.extend(&callees[rule]);
        }
    }
    reached
}

fn unreachable(grammar: &Grammar, name: &str, span: Span) -> Diagnostic {
    let warning =
        Diagnostic::new(Code::UnreachableRule, span, format!("the rule `{name}` is unreachable"));
    if grammar.named_starts {
        return warning.help("use it in another rule, or add it to `%start`");
    }
    let first = &grammar.rules[grammar.starts[0]].name;
    let end = if grammar.form == Form::Full { ";" } else { "" };
    warning.help(format!(
        "parsing starts at the first rule, `{first}`; to start here, write `%start {name}{end}`"
    ))
}
