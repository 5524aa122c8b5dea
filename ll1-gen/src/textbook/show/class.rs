//! A grammar's class, with the proof where there is none.

use super::{Bnf, Document, labelled};
use crate::analysis::deep::Class;
use crate::textbook::notes::cycle;
use crate::textbook::tree::{sentence, tree};

pub(crate) fn class(bnf: &Bnf, class: &Class) -> Document {
    let mut document = Document::default();
    if class.has_no_sentence {
        document.sentence("The grammar derives no sentence, so it has no class.");
        return document;
    }
    let is_hopeless = !class.cycles.is_empty() || class.ambiguity.is_some();
    let least = |k: Option<usize>| match k {
        Some(k) => format!("k = {k}"),
        None if is_hopeless => "for no k".to_owned(),
        None => format!("not up to k = {}", class.tried),
    };
    let verdict = match (class.ll, class.strong_ll) {
        (Some(0), _) => "\nThe grammar is LL(0): no rule has a choice to make.".to_owned(),
        (Some(1), _) => "\nThe grammar is LL(1).".to_owned(),
        (Some(k), Some(strong)) if k == strong => {
            format!("\nThe grammar is LL({k}) and strong LL({k}).")
        }
        (Some(k), _) => format!(
            "\nThe grammar is LL({k}), but not strong LL({k}): a choice depends on where its rule is used."
        ),
        (None, _) => String::new(),
    };
    document.sentence(format!(
        "LL(k):        {}\nstrong LL(k): {}{verdict}",
        least(class.ll),
        least(class.strong_ll)
    ));
    if !class.cycles.is_empty() {
        let cycles: String =
            class.cycles.iter().map(|it| format!("\n  {}", cycle(bnf, it))).collect();
        document.sentence(format!("The grammar is left-recursive:{cycles}"));
    }
    if let Some(found) = &class.ambiguity {
        let trees = found.derivations.each_ref().map(|it| tree(&bnf.cfg, found.start, it));
        let sentence = bnf.spelling.word(&sentence(&trees[0]));
        document
            .sentence(format!("The grammar is ambiguous. This sentence has two trees: {sentence}"));
        for nodes in trees {
            document.tree(nodes.iter().map(|node| labelled(bnf, node)).collect());
        }
    }
    document
}
