//! Declares modes, and the tokens that they share.

use super::{Meaning, ModeId, Name, Resolver, TokenId};
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::syntax::{self, ExprKind, File, ItemKind};

impl<'a> Resolver<'a> {
    /// Several blocks may add to one mode.
    pub(super) fn declare_modes(&mut self, file: &'a File) {
        for syntax::Mode { name, .. } in blocks(file) {
            self.modes
                .entry(&name.text)
                .or_insert_with(|| self.grammar.modes.push(name.text.clone()));
        }
    }

    pub(super) fn mode(&mut self, name: &Name) -> Option<ModeId> {
        let mode = self.modes.get(name.text.as_str()).copied();
        if mode.is_none() {
            let message = format!("there is no mode `{}`", name.text);
            let error = Diagnostic::new(Code::Undefined, name.span, message);
            let known = self.grammar.modes.iter().take(100).map(String::as_str);
            let error = match closest(&name.text, known) {
                Some(meant) => error
                    .fix(format!("did you mean `{meant}`?"), vec![(name.span, meant.to_owned())]),
                None => error.help(format!("declare it: `%mode {} {{ %token ...; }}`", name.text)),
            };
            self.report(error);
        }
        mode
    }

    /// Carries out the `%share` lines. A shared mode brings its named tokens, shared ones too.
    pub(super) fn share_tokens(&mut self, file: &'a File) {
        let mut donors = self.grammar.modes.map(|_| Vec::new());
        for block in blocks(file) {
            let mode = self.modes[block.name.text.as_str()];
            for operand in &block.shared {
                match &operand.kind {
                    ExprKind::Name(name, _) if self.is_mode(name) => {
                        donors[mode].extend(self.mode(name));
                    }
                    _ => self.share_one(operand, mode),
                }
            }
        }
        for mode in donors.ids() {
            // The nearest donor first, so that its literal is the one that counts.
            let (mut order, mut next) = (vec![mode], 0);
            while let Some(&donor) = order.get(next) {
                for &further in &donors[donor] {
                    order.extend((!order.contains(&further)).then_some(further));
                }
                for id in self.grammar.tokens.ids().filter(|_| donor != mode) {
                    let token = &self.grammar.tokens[id];
                    if token.name.is_some() && token.is_in(donor) && self.twin(id, mode).is_none() {
                        self.add_to_mode(id, mode);
                    }
                }
                next += 1;
            }
        }
    }

    /// A token of that name comes first.
    fn is_mode(&self, name: &Name) -> bool {
        !matches!(self.names.get(&name.text), Some(Meaning::Token(_)))
            && self.modes.contains_key(name.text.as_str())
    }

    fn share_one(&mut self, operand: &'a syntax::Expr, mode: ModeId) {
        let token = match &operand.kind {
            ExprKind::Literal(literal) => self.literal_token(literal, operand.span),
            ExprKind::Name(name, _) => match self.meaning(name, &[]) {
                Some(Meaning::Token(token)) => token,
                Some(_) => return self.refuse_share(operand.span, "this is a rule".to_owned()),
                None => return,
            },
            _ => return,
        };
        match self.twin(token, mode) {
            Some(twin) => {
                let twin = self.grammar.show_token(twin);
                self.refuse_share(operand.span, format!("the mode has this literal as `{twin}`"));
            }
            None => self.add_to_mode(token, mode),
        }
    }

    fn refuse_share(&mut self, span: Span, reason: String) {
        let error = Diagnostic::new(Code::BadDeclaration, span, format!("cannot share: {reason}"));
        self.report(error.note("`%share` lists tokens, and modes whose tokens are all wanted"));
    }

    /// Another token of `mode` that is the same literal.
    fn twin(&self, token: TokenId, mode: ModeId) -> Option<TokenId> {
        let tokens = &self.grammar.tokens;
        let same_text = self.literals.get(tokens[token].literal()?)?;
        same_text.iter().copied().find(|&other| other != token && tokens[other].is_in(mode))
    }

    pub(super) fn add_to_mode(&mut self, token: TokenId, mode: ModeId) {
        let modes = &mut self.grammar.tokens[token].modes;
        modes.extend((!modes.contains(&mode)).then_some(mode));
    }

    pub(super) fn refuse_empty_modes(&mut self, file: &File) {
        let mut has_tokens = self.grammar.modes.map(|_| false);
        let defined = self.grammar.tokens.iter().filter(|token| token.matcher().is_some());
        defined.flat_map(|token| &token.modes).for_each(|&mode| has_tokens[mode] = true);
        for syntax::Mode { name, tokens, shared } in blocks(file) {
            if tokens.is_empty() && shared.is_empty() && !has_tokens[self.modes[&*name.text]] {
                let message = format!("the mode `{}` has no tokens", name.text);
                let note = "a mode knows the tokens that it declares or shares, \
                            and the literals that the rules read in it";
                self.report(Diagnostic::new(Code::BadDeclaration, name.span, message).note(note));
            }
        }
    }
}

fn blocks(file: &File) -> impl Iterator<Item = &syntax::Mode> {
    file.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Mode(block) => Some(block),
        _ => None,
    })
}
