//! Keeps track of what is visible during a walk: local variables, labels, loops and `...`.

use std::collections::{HashMap, HashSet};

use crate::syntax::Lexeme;

/// What a block belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Frame {
    Function { vararg: bool },
    Loop,
    Plain,
}

/// The blocks that are open, innermost last.
#[derive(Default)]
pub struct Scopes<'t>(Vec<Scope<'t>>);

struct Scope<'t> {
    frame: Frame,
    /// The offset at which its variables go out of scope. Only labels and `;` follow.
    end: usize,
    is_constant: HashMap<&'t str, bool>,
    /// Every variable in order, shadowed ones too.
    variables: Vec<&'t str>,
    labels: HashSet<&'t str>,
    /// The jumps to each label yet to come, with how many variables were declared before them.
    gotos: HashMap<&'t str, Vec<(Lexeme<'t>, usize)>>,
}

impl<'t> Scopes<'t> {
    pub fn open(&mut self, frame: Frame, end: usize) {
        let (is_constant, variables, labels, gotos) = Default::default();
        self.0.push(Scope { frame, end, is_constant, variables, labels, gotos });
    }

    /// Gives the jumps that can no longer find their label.
    pub fn close(&mut self) -> Vec<Lexeme<'t>> {
        let Some(scope) = self.0.pop() else { return Vec::new() };
        let gotos = scope.gotos.into_values().flatten().map(|(name, _)| name);
        if let Frame::Function { .. } = scope.frame {
            return gotos.collect();
        }
        gotos.for_each(|name| self.await_label(name));
        Vec::new()
    }

    pub fn declare(&mut self, name: &'t str, is_constant: bool) {
        let scope = self.innermost();
        scope.variables.push(name);
        scope.is_constant.insert(name, is_constant);
    }

    pub fn goto(&mut self, name: Lexeme<'t>) {
        if !self.sees_label(name.text()) {
            self.await_label(name);
        }
    }

    pub fn label(&mut self, label: Lexeme<'t>) -> Result<(), String> {
        let name = label.text();
        if self.sees_label(name) {
            return Err(format!("the label `{name}` is already defined"));
        }
        let scope = self.innermost();
        scope.labels.insert(name);
        let gotos = scope.gotos.remove(name).unwrap_or_default();
        match gotos.iter().find_map(|&(_, declared)| scope.variables.get(declared)) {
            Some(variable) if label.span().start < scope.end => {
                Err(format!("`goto {name}` jumps into the scope of `{variable}`"))
            }
            _ => Ok(()),
        }
    }

    pub fn is_constant(&self, name: &str) -> bool {
        self.0.iter().rev().find_map(|scope| scope.is_constant.get(name)) == Some(&true)
    }

    pub fn is_in_loop(&self) -> bool {
        self.function().iter().any(|scope| scope.frame == Frame::Loop)
    }

    pub fn has_vararg(&self) -> bool {
        self.function()[0].frame == Frame::Function { vararg: true }
    }

    fn sees_label(&self, name: &str) -> bool {
        self.function().iter().any(|scope| scope.labels.contains(name))
    }

    fn await_label(&mut self, name: Lexeme<'t>) {
        let scope = self.innermost();
        scope.gotos.entry(name.text()).or_default().push((name, scope.variables.len()));
    }

    /// The blocks of the innermost function.
    fn function(&self) -> &[Scope<'t>] {
        let start = self.0.iter().rposition(|scope| matches!(scope.frame, Frame::Function { .. }));
        &self.0[start.unwrap_or(0)..]
    }

    fn innermost(&mut self) -> &mut Scope<'t> {
        self.0.last_mut().expect("every statement is in a block")
    }
}
