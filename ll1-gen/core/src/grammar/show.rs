//! Spells resolved parts as a grammar would.

use super::{
    Alternative, Expr, ExprKind, Form, Grammar, GuardId, Operand, Repeat, Spelling, TokenId,
};

impl Grammar {
    /// A token as a rule would write it: its name, or its literal (in the full form, quoted).
    pub fn show_token(&self, id: TokenId) -> String {
        let token = &self.tokens[id];
        match token.literal() {
            Some(literal) if token.name.is_none() && self.form == Form::Full => literal.quoted(),
            _ => token.spelling().to_owned(),
        }
    }

    /// A part, with its label.
    pub fn show(&self, part: &Expr) -> String {
        let text = self.show_unlabelled(part);
        let label = part.label.as_ref().map(|it| format!("{}:", it.text)).unwrap_or_default();
        let label = if part.mutable { format!("mut {label}") } else { label };
        format!("{label}{}{text}", if part.spanned { "@" } else { "" })
    }

    pub fn show_unlabelled(&self, part: &Expr) -> String {
        match (&part.kind, &part.spelling) {
            (_, Spelling::Except(operands)) => format!("~{}", self.show_operands(operands)),
            (ExprKind::Group(_), Spelling::Literal(literal)) => literal.quoted(),
            (kind, _) => self.show_kind(kind),
        }
    }

    pub fn show_guard(&self, id: GuardId) -> String {
        let guard = &self.guards[id];
        let sign = match guard.is_negated {
            true => "!",
            false if self.is_end_of_input(id) => "",
            false => "&",
        };
        format!("{sign}{}", self.show_operands(&guard.operands))
    }

    fn show_operands(&self, operands: &[Operand]) -> String {
        let tokens = Vec::from_iter(operands.iter().map(|it| self.show_token(it.token)));
        if let [only] = &tokens[..] { only.clone() } else { format!("({})", tokens.join(" | ")) }
    }

    fn show_kind(&self, kind: &ExprKind) -> String {
        match kind {
            ExprKind::Guard(guard) => self.show_guard(*guard),
            ExprKind::Token(token) => self.show_token(*token),
            ExprKind::Rule(rule) => self.rules[*rule].name.clone(),
            ExprKind::Group(alternatives) => {
                let alternatives: Vec<String> =
                    alternatives.iter().map(|it| self.show_parts(it)).collect();
                format!("({})", alternatives.join(" | ").trim())
            }
            ExprKind::Repeat(item, repeat) => {
                let suffix = match repeat {
                    Repeat::Optional => '?',
                    Repeat::ZeroOrMore => '*',
                    Repeat::OneOrMore => '+',
                };
                format!("{}{suffix}", self.show_operand(item))
            }
            ExprKind::List(list) => {
                let (item, separator) =
                    (self.show_operand(&list.item), self.show_operand(&list.separator));
                let operator = if list.may_be_empty { "**" } else { "++" };
                format!("{item} {operator} {separator}{}", if list.trailing { "?" } else { "" })
            }
        }
    }

    /// The parts of an alternative, without its `#name` or its action.
    pub fn show_parts(&self, alternative: &Alternative) -> String {
        alternative.parts.iter().map(|part| self.show(part)).collect::<Vec<_>>().join(" ")
    }

    /// An argument can put any part under a suffix.
    fn show_operand(&self, part: &Expr) -> String {
        let has_suffix = matches!(part.kind, ExprKind::Repeat(..) | ExprKind::List(_));
        if has_suffix || part.label.is_some() || part.spanned {
            format!("({})", self.show(part))
        } else {
            self.show(part)
        }
    }
}
