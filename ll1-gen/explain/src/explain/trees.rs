//! Shows that a conflict is an ambiguity, by one input and its two trees.

use super::Case;
use super::cause::Cause;
use crate::analysis::ambiguity::{Ambiguity, Search};
use crate::analysis::{NonterminalId, ProductionId, Symbol};
use crate::grammar::{RuleId, TokenId};
use crate::meaning::show_input;
use crate::plan::{Construct, Problem, Sight};

/// The symbols that the search for one cause may hold: about half a second in a debug build.
const BUDGET: usize = 400_000;
/// The pairs of productions that it starts from.
const MAX_PAIRS: usize = 400;
/// Deeper trees would show nothing to a reader, and printing them recurses.
const MAX_DEPTH: usize = 200;

#[derive(Clone, PartialEq)]
enum Tree {
    Token(TokenId),
    Node(String, Vec<Tree>),
}

/// Replays a leftmost derivation.
struct Builder<'c, 'a> {
    case: &'c Case<'a>,
    steps: std::slice::Iter<'c, ProductionId>,
    /// Whether groups, options and repeats get nodes too.
    shows_parts: bool,
    tokens: Vec<TokenId>,
    /// Each helper that may be a guard, with the index of the token after it.
    guards: Vec<(NonterminalId, usize)>,
}

impl Case<'_> {
    /// The note on an input that has two trees because of this cause, if one is found.
    pub(super) fn ambiguity(&self, cause: &Cause, search: &mut Search) -> Option<String> {
        let (input, trees) = self.two_trees(&search.find(&self.partings(cause), BUDGET)?)?;
        let note = format!("the grammar is ambiguous: this input has two trees: {input}");
        Some(match trees {
            [one, other] if one == other => {
                format!("{note}\n  {one}, by either of the marked choices")
            }
            [one, other] => format!("{note}\n  {one}\n  {other}"),
        })
    }

    /// The input, and the parts of its trees that differ. `None` if a guard rules one of them out.
    pub(super) fn two_trees(&self, found: &Ambiguity) -> Option<(String, [String; 2])> {
        let (mut trees, tokens) = self.trees(found, false)?;
        if trees[0] == trees[1] {
            trees = self.trees(found, true)?.0;
        }
        let [first, second] = differing(&trees[0], &trees[1]);
        let shown = [self.show(first, second), self.show(second, first)];
        Some((show_input(self.grammar, self.lexer, &tokens), shown))
    }

    /// The pairs of productions at which two derivations of one input could part.
    fn partings(&self, cause: &Cause) -> Vec<[ProductionId; 2]> {
        let mut pairs: Vec<_> = cause.conflicts().map(|conflict| conflict.productions).collect();
        if let Problem::LeftRecursion(cycle) = cause.problems[0] {
            for &member in cycle {
                let productions = &self.lowered.cfg.nonterminals[member];
                for (count, &second) in productions.iter().enumerate().take(MAX_PAIRS) {
                    pairs.extend(productions[..count].iter().map(|&first| [first, second]));
                }
            }
        }
        pairs.truncate(MAX_PAIRS);
        pairs
    }

    fn trees(&self, found: &Ambiguity, shows_parts: bool) -> Option<([Tree; 2], Vec<TokenId>)> {
        let build = |steps: &[ProductionId]| {
            let (steps, tokens, guards) = (steps.iter(), Vec::new(), Vec::new());
            let mut builder = Builder { case: self, steps, shows_parts, tokens, guards };
            let tree = builder.rule(self.rule_of(found.start), 0)?;
            // The input is shown with nothing skipped that a guard could ask about.
            let holds = |&(guard, at): &(NonterminalId, usize)| {
                let token = builder.tokens.get(at).copied().unwrap_or(TokenId::EOF);
                self.lowered.admits(guard, Sight { token, gap: 0 })
            };
            builder.guards.iter().all(holds).then_some((tree, builder.tokens))
        };
        let (first, second) = (build(&found.derivations[0])?, build(&found.derivations[1])?);
        Some(([first.0, second.0], first.1))
    }

    /// `(rule child child)`. A node that `other` has too is shown by its tokens alone.
    fn show(&self, tree: &Tree, other: &Tree) -> String {
        match tree {
            Tree::Token(token) => show_input(self.grammar, self.lexer, &[*token]),
            Tree::Node(name, children) => {
                let mut leaves = Vec::new();
                let children = match tree != other && holds(other, tree) {
                    true => {
                        flatten(tree, &mut leaves);
                        &leaves
                    }
                    false => children,
                };
                let inside = children.iter().map(|child| format!(" {}", self.show(child, other)));
                format!("({name}{})", inside.collect::<String>())
            }
        }
    }
}

/// The smallest nodes that hold all the differences between two trees.
fn differing<'t>(first: &'t Tree, second: &'t Tree) -> [&'t Tree; 2] {
    if let (Tree::Node(name, left), Tree::Node(other, right)) = (first, second)
        && name == other
        && left.len() == right.len()
        && let [(left @ Tree::Node(one, _), right @ Tree::Node(another, _))] =
            Vec::from_iter(left.iter().zip(right).filter(|pair| pair.0 != pair.1))[..]
        && one == another
    {
        return differing(left, right);
    }
    [first, second]
}

fn holds(tree: &Tree, part: &Tree) -> bool {
    tree == part
        || matches!(tree, Tree::Node(_, children) if children.iter().any(|it| holds(it, part)))
}

fn flatten(tree: &Tree, leaves: &mut Vec<Tree>) {
    match tree {
        Tree::Token(_) => leaves.push(tree.clone()),
        Tree::Node(_, children) => children.iter().for_each(|child| flatten(child, leaves)),
    }
}

impl Builder<'_, '_> {
    fn rule(&mut self, rule: RuleId, depth: usize) -> Option<Tree> {
        let mut node = (self.case.grammar.rules[rule].name.clone(), Vec::new());
        self.expand(&mut node, depth)?;
        Some(Tree::Node(node.0, node.1))
    }

    /// Applies the next production to the name and the children of the node being built.
    fn expand(&mut self, node: &mut (String, Vec<Tree>), depth: usize) -> Option<()> {
        let (grammar, lowered) = (self.case.grammar, self.case.lowered);
        let &production = self.steps.next().filter(|_| depth < MAX_DEPTH)?;
        self.guards.push((lowered.head(production), self.tokens.len()));
        let (rule, place) =
            (&grammar.rules[lowered.rule_of(production)], &lowered.places[production]);
        if place.role.has_left_operand() {
            let (name, children) = std::mem::replace(node, (rule.name.clone(), Vec::new()));
            node.1.push(Tree::Node(name, children));
        }
        if let Some(kind) = place.finish.and_then(|it| rule.alternatives[it.alternative].node) {
            node.0.clone_from(&grammar.nodes[kind]);
        }
        for &symbol in &lowered.cfg.productions[production].body {
            match symbol {
                Symbol::Terminal(token) => {
                    self.tokens.push(token);
                    node.1.push(Tree::Token(token));
                }
                Symbol::Nonterminal(id) if lowered.is_rule(id) => {
                    node.1.push(self.rule(lowered.origins[id].rule, depth + 1)?);
                }
                Symbol::Nonterminal(id) => match self.part_name(id, lowered.head(production)) {
                    Some(name) => {
                        let mut part = (name, Vec::new());
                        self.expand(&mut part, depth + 1)?;
                        node.1.push(Tree::Node(part.0, part.1));
                    }
                    None => self.expand(node, depth + 1)?,
                },
            }
        }
        Some(())
    }

    /// A helper that stands for a written part is called by that part's text.
    fn part_name(&self, helper: NonterminalId, user: NonterminalId) -> Option<String> {
        let [origin, outer] = [helper, user].map(|id| self.case.lowered.origins[id]);
        let is_part = !matches!(origin.construct, Construct::Rewritten | Construct::Operator);
        let words = self.case.text[origin.span.range()].split_whitespace();
        (self.shows_parts && is_part && origin.span != outer.span)
            .then(|| format!("`{}`", Vec::from_iter(words).join(" ")))
    }
}
