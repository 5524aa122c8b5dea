//! Turns what was read into what the full form can say.

mod characters;
mod difference;
mod ends;
mod first;
mod inline;
mod laziness;
mod operands;
mod operators;
mod overlaps;
mod pieces;
mod prune;
mod recursion;
mod references;
mod repeats;
mod starts;
mod tokens;
mod words;

use crate::diagnostic::Code;
use crate::lines::Lines;
use crate::model::{Fallible, Grammar};
use crate::{Notation, lexer, print, syntax};

/// `text` is that of the files, and `start` the rule that was asked for. Recursive patterns are
/// written out less deeply until their automaton is small enough.
pub fn lower(
    mut read: Grammar,
    notation: Notation,
    text: &str,
    start: Option<&str>,
) -> Fallible<Grammar> {
    read.starts = starts::choose(&read, notation, start)?;
    let mut levels = recursion::LEVELS;
    loop {
        let mut grammar = read.clone();
        run_passes(&mut grammar, notation, text, levels)?;
        if !grammar.is_unrolled || levels == 0 || !lexer_says(&grammar, Code::TooLarge) {
            grammar.is_contextual |=
                notation == Notation::Ebnf && lexer_says(&grammar, Code::ShadowedToken);
            return Ok(grammar);
        }
        levels -= 2;
    }
}

fn lexer_says(grammar: &Grammar, code: Code) -> bool {
    let (text, mut found) = (print::print(grammar, Lines::default()).text, Vec::new());
    let resolved =
        syntax::read(&text, &mut found).and_then(|file| crate::grammar::resolve(&file, &mut found));
    resolved.and_then(|it| lexer::build(&it, &mut found));
    found.iter().any(|it| it.code == code)
}

fn run_passes(
    grammar: &mut Grammar,
    notation: Notation,
    text: &str,
    levels: usize,
) -> Fallible<()> {
    let reads_characters = match notation {
        Notation::Antlr | Notation::Yacc => false,
        Notation::Ebnf => !words::make_tokens(grammar),
        Notation::Abnf => true,
    };
    if grammar.skips_spaces {
        words::skip_spaces(grammar);
    }
    let used = grammar.reached(|it| it.token().is_some());
    let aliases = references::aliases(grammar);
    recursion::remove(grammar, levels);
    difference::resolve(grammar, text)?;
    pieces::join(grammar)?;
    tokens::settle(grammar, text)?;
    references::resolve(grammar, notation, &aliases);
    ends::mark_impossible_ones(grammar);
    prune::rules(grammar, text, matches!(notation, Notation::Antlr | Notation::Yacc))?;
    ends::drop_final_ones(grammar);
    repeats::spell_out(grammar)?;
    characters::name_sets(grammar);
    if reads_characters {
        overlaps::split_literals(grammar);
    }
    if notation == Notation::Antlr {
        operands::free_inner_ones(grammar);
    }
    operators::declare(grammar);
    tokens::share_as_fragments(grammar, &used);
    Ok(())
}
