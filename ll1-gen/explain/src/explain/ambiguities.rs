//! Shows the inputs with several trees that `%lookahead *` lets a grammar have.

use super::example::Examples;
use super::{Case, label_once};
use crate::analysis::ambiguity::Search;
use crate::analysis::{NonterminalId, ProductionId};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::ordered::{Map, Set, Sort};
use crate::plan::Plan;
use crate::syntax::File;

/// The symbols that the search at one decision may hold, and the searches in all: about two
/// seconds in a debug build.
const BUDGET: usize = 40_000;
const MAX_SEARCHES: usize = 40;
const MAX_SHOWN: usize = 10;

/// A note for each decision at which an input with two trees is found.
pub fn ambiguities(
    text: &str,
    file: &File,
    written: &Grammar,
    lexer: &Lexer,
    plan: &Plan,
) -> Vec<Diagnostic> {
    let (lowered, soft) = (&plan.lowered, &lexer.soft);
    // Where `%greedy` has chosen, the author knows.
    let mut decisions: Map<NonterminalId, (bool, Vec<[ProductionId; 2]>)> = Map::new();
    for undecided in lowered.undecided.iter().filter(|it| !it.is_greedy) {
        let (is_sure, pairs) = decisions.entry(undecided.conflict.nonterminal).or_default();
        *is_sure |= !undecided.is_scouted;
        pairs.push(undecided.conflict.productions);
    }
    if decisions.is_empty() {
        return Vec::new();
    }
    let mut decisions = Vec::from_iter(decisions);
    decisions.order_by_key(|(_, (is_sure, _))| !is_sure);

    let (grammar, examples) = (plan.grammar(written), Examples::new(lowered, soft));
    let case =
        Case { text, file, grammar, lexer: Some(lexer), soft, lowered, problems: &[], examples };
    let (mut search, mut shown) = (Search::new(&lowered.cfg, &lowered.sets), Set::<Span>::new());
    let note = |(decision, (_, pairs)): (NonterminalId, (bool, Vec<[ProductionId; 2]>))| {
        let origin = lowered.origins[decision];
        let found = (!shown.contains(&origin.span)).then(|| search.find(&pairs, BUDGET))??;
        let (input, [chosen, other]) = case.two_trees(&found)?;
        let [first, second] = &found.derivations;
        let parting = first.iter().zip(second).find(|pair| pair.0 != pair.1)?;
        let [taken, left] = [parting.0, parting.1].map(|&it| lowered.places[it].span);
        let message = format!(
            "{} is ambiguous: this input has two trees: {input}",
            case.rule_name(origin.rule)
        );
        let mut note =
            Diagnostic::new(Code::Ambiguous, taken, message).label(taken, "this is chosen");
        label_once(&mut note, left, || "this could be chosen too".to_owned());
        shown.insert(origin.span);
        Some(note.note(format!("chosen: {chosen}\nother:  {other}")))
    };
    decisions.into_iter().take(MAX_SEARCHES).filter_map(note).take(MAX_SHOWN).collect()
}
