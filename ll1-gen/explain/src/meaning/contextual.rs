//! Finds the `%contextual` line with which the parser takes texts that it refuses.

use crate::diagnostic::Span;
use crate::grammar::{Form, Grammar, TokenId};
use crate::interpret::Interpreter;
use crate::lexer;
use crate::ordered::Set;
use crate::plan::Plan;

/// A line that would list more tokens is the one for all.
const MAX_LISTED: usize = 6;

/// What some line makes of the texts.
struct Outcome {
    /// For each text, the offset of its first error; the greatest number if it has none.
    reach: Vec<usize>,
    /// And the tokens that stand in the way there.
    obstacles: Vec<Vec<TokenId>>,
}

/// The shortest line found that gets as far into each text as `%contextual;` does, with how far that
/// is. `texts` come with the index of their start rule.
pub fn contextual_line(
    grammar: &Grammar,
    plan: &Plan,
    texts: &[(&str, usize)],
) -> Option<(String, Vec<usize>)> {
    (grammar.form == Form::Full && !grammar.has_external_tokens()).then_some(())?;
    let goal = attempt(grammar, plan, &Vec::from_iter(grammar.tokens.ids()), texts)?.reach;
    let mut listed = Set::new();
    while listed.len() <= MAX_LISTED {
        let Outcome { reach, obstacles } = attempt(grammar, plan, &listed, texts)?;
        let Some(short) = (0..texts.len()).find(|&it| reach[it] < goal[it]) else {
            let tokens = Vec::from_iter(listed.iter().map(|&token| grammar.show_token(token)));
            return (!tokens.is_empty())
                .then(|| (format!("%contextual {};", tokens.join(" ")), goal));
        };
        let is_open =
            |it: &&TokenId| !listed.contains(*it) && grammar.tokens[**it].contextual.is_none();
        let Some(&next) = obstacles[short].iter().find(is_open) else { break };
        listed.insert(next);
    }
    Some(("%contextual;".to_owned(), goal))
}

fn attempt(
    grammar: &Grammar,
    plan: &Plan,
    listed: &[TokenId],
    texts: &[(&str, usize)],
) -> Option<Outcome> {
    let can_be_listed =
        |&id: &TokenId| grammar.tokens[id].matcher().is_some() && !grammar.tokens[id].skip;
    let mut patched = grammar.clone();
    for &token in listed.iter().filter(|it| can_be_listed(it)) {
        patched.tokens[token].contextual = Some(Span::default());
    }
    let lexer = lexer::build(&patched, &mut Vec::new())?;
    let interpreter = Interpreter::new(&patched, &lexer, plan);
    let (mut reach, mut obstacles) = (Vec::new(), Vec::new());
    for &(text, start) in texts {
        let error = interpreter.first_error(text, start).unwrap_or(usize::MAX);
        let read = interpreter.tokens(text, start).into_iter();
        let tokens = read.filter(|it| it.span.start == error).map(|it| it.token);
        obstacles.push(tokens.filter(can_be_listed).collect());
        reach.push(error);
    }
    Some(Outcome { reach, obstacles })
}
