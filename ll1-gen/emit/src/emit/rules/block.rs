//! A run of statements that may end in a value.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use crate::emit::layout::free_names;

#[derive(Clone, Default)]
pub(super) struct Block {
    statements: Vec<Statement>,
    pub value: Option<TokenStream>,
    /// Control never gets to its end.
    pub diverges: bool,
}

#[derive(Clone)]
enum Statement {
    /// An expression that needs a `;`, and can do without it as a match arm.
    Simple(TokenStream),
    Let(Ident, TokenStream),
    /// The same, but left out unless later code in the block names the variable.
    LetIfUsed(Ident, TokenStream),
    Complete(TokenStream),
}

impl Block {
    pub fn of_value(value: TokenStream) -> Self {
        Self { value: Some(value), ..Self::default() }
    }

    /// Adds an expression of type `()`.
    pub fn run(&mut self, expression: TokenStream) {
        self.statements.push(Statement::Simple(expression));
    }

    pub fn bind(&mut self, name: &Ident, value: TokenStream) {
        self.statements.push(Statement::Let(name.clone(), value));
    }

    pub fn bind_if_used(&mut self, name: &Ident, value: TokenStream) {
        self.statements.push(Statement::LetIfUsed(name.clone(), value));
    }

    /// `expression`, or what it stands for if it is the variable that was bound last.
    pub fn inline(&mut self, expression: TokenStream) -> TokenStream {
        let is_bound = |last: &mut Statement| matches!(last, Statement::Let(name, _) if *name == expression.to_string());
        match self.statements.pop_if(is_bound) {
            Some(Statement::Let(_, value)) => value,
            _ => expression,
        }
    }

    /// Adds a loop, a branch or the like.
    pub fn add(&mut self, statement: TokenStream) {
        self.statements.push(Statement::Complete(statement));
    }

    /// Adds a `return`, a `break` or a `continue`.
    pub fn jump(&mut self, jump: TokenStream) {
        self.run(jump);
        self.diverges = true;
    }

    /// Goes on with `next`, if control can get there.
    pub fn then(&mut self, next: Self) {
        if !self.diverges {
            self.statements.extend(next.statements);
            self.value = next.value.map(|value| self.inline(value));
            self.diverges = next.diverges;
        }
    }

    /// The block as one expression, with braces only if it needs them.
    pub fn expression(&self) -> TokenStream {
        match (self.statements.as_slice(), &self.value) {
            ([], Some(only)) | ([Statement::Simple(only)], None) => only.clone(),
            _ => quote!({ #self }),
        }
    }

    /// Makes the value the statement that `keep` gives for it.
    pub fn keep_value(&mut self, keep: impl FnOnce(TokenStream) -> TokenStream) {
        if let Some(value) = self.value.take() {
            self.add(keep(value));
        }
    }
}

impl ToTokens for Block {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let mut printed = Vec::from_iter(self.value.clone());
        for statement in self.statements.iter().rev() {
            let is_used =
                |name: &Ident| free_names(quote!(#(#printed)*)).contains(&name.to_string());
            printed.push(match statement {
                Statement::Simple(expression) => quote!(#expression;),
                Statement::LetIfUsed(name, _) if !is_used(name) => continue,
                Statement::Let(name, value) | Statement::LetIfUsed(name, value) => {
                    quote!(let #name = #value;)
                }
                Statement::Complete(statement) => statement.clone(),
            });
        }
        tokens.extend(printed.into_iter().rev());
    }
}
