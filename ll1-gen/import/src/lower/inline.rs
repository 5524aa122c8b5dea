//! Puts definitions in the places of their names.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::recursion::as_repeat;
use crate::diagnostic::Code;
use crate::model::{Definition, Expr, Fallible, refuse};

/// The parts that all results may have together, and how deep one may be.
const MAX_PARTS: usize = 1_000_000;
const MAX_DEPTH: usize = 400;

pub struct Inliner {
    bodies: HashMap<String, Expr>,
    parts_left: Cell<usize>,
}

impl Inliner {
    pub fn new<'a>(definitions: impl IntoIterator<Item = &'a Definition>) -> Self {
        let bodies = definitions.into_iter().map(|it| (it.name.clone(), it.body.clone())).collect();
        Self { bodies, parts_left: Cell::new(MAX_PARTS) }
    }

    /// With a repeat for each definition that uses itself only first or last.
    pub fn regular<'a>(definitions: impl IntoIterator<Item = &'a Definition>) -> Self {
        let body = |it: &Definition| as_repeat(it).unwrap_or(it.body.clone());
        let bodies = definitions.into_iter().map(|it| (it.name.clone(), body(it))).collect();
        Self { bodies, parts_left: Cell::new(MAX_PARTS) }
    }

    /// The names that lead to no recursion and to nothing undefined.
    pub fn regular_names(&self) -> HashSet<&str> {
        let mut regular = HashSet::new();
        for _ in 0..MAX_DEPTH {
            let is_ready = |body: &Expr| {
                !body.has(&|part| part.name().is_some_and(|it| !regular.contains(it)))
            };
            let new = self
                .bodies
                .iter()
                .filter(|(name, body)| !regular.contains(name.as_str()) && is_ready(body));
            let new = Vec::from_iter(new.map(|it| it.0.as_str()));
            if new.is_empty() {
                break;
            }
            regular.extend(new);
        }
        regular
    }

    /// `part` with no names in it.
    pub fn inline(&self, part: &Expr) -> Fallible<Expr> {
        let mut whole = part.clone();
        self.fill(&mut whole, &mut Vec::new(), 0)?;
        Ok(whole)
    }

    /// `open` are the names that `part` lies in.
    fn fill<'a>(&'a self, part: &mut Expr, open: &mut Vec<&'a str>, depth: usize) -> Fallible<()> {
        let Some(name) = part.name() else {
            return part
                .children_mut()
                .iter_mut()
                .try_for_each(|it| self.fill(it, open, depth + 1));
        };
        let Some((name, body)) = self.bodies.get_key_value(name) else {
            return refuse(
                Code::Undefined,
                part.span,
                format!("`{name}` is not defined as a pattern"),
            );
        };
        if open.contains(&name.as_str()) {
            let message =
                format!("`{name}` uses itself, so this is not regular, and cannot be carried over");
            return refuse(Code::Unsupported, part.span, message);
        }
        match self.parts_left.get().checked_sub(body.size()).filter(|_| depth < MAX_DEPTH) {
            Some(left) => self.parts_left.set(left),
            None => {
                return refuse(
                    Code::TooLarge,
                    part.span,
                    "with their parts written out, the patterns are too large",
                );
            }
        }
        *part = body.clone();
        open.push(name);
        self.fill(part, open, depth + 1)?;
        open.pop();
        Ok(())
    }
}
