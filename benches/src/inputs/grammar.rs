//! Seeded LL(1) grammars of any size.

use fastrand::Rng;

use super::several;

const TOKENS: &str = r"%skip SPACE = /[ \t\r\n]+/;
%token NAME = /[A-Za-z_][A-Za-z0-9_]*/;
%token NUMBER = /[0-9]+/;
";

/// A grammar of this many rules, with half as many keywords. Rule `n` uses rules `2n + 1` and
/// `2n + 2`, so that all are reached, and others at random, so that most are recursive.
pub fn with_rules(count: usize) -> String {
    let rng = &mut Rng::with_seed(count as u64);
    // The closing number keeps the keywords distinct.
    let keyword = |n| format!("\"{}{n}\"", several(rng, 2..8, "", |rng| rng.lowercase().into()));
    let keywords: Vec<_> = (0..count / 2).map(keyword).collect();
    let mut grammar = TOKENS.to_owned();
    for rule in 0..count {
        let children = [2 * rule + 1, 2 * rule + 2];
        let body = if rule % 5 == 0 && children[1] < count {
            // Neighbours start with different keywords, so this is LL(1).
            format!("r{} | r{}", children[0], children[1])
        } else {
            let keyword = |offset: usize| &keywords[(3 * rule + offset) % keywords.len()];
            let mut body = format!("{} NAME NUMBER? \";\"", keyword(0));
            for (offset, child) in children.into_iter().enumerate() {
                let child = if child < count { child } else { rng.usize(..count) };
                let other = rng.usize(..count);
                let (first, second) = (part(rng, child), part(rng, other));
                body += &format!(" | {} {first} {second} \";\"", keyword(offset + 1));
            }
            body
        };
        grammar += &format!("r{rule} = {body};\n");
    }
    grammar
}

fn part(rng: &mut Rng, rule: usize) -> String {
    match rng.u8(..4) {
        0 => format!(r#""(" r{rule} ** "," ")""#),
        1 => format!(r#""{{" r{rule}* "}}""#),
        2 => format!(r#"NAME ("=" r{rule})? ":""#),
        _ => format!("r{rule}"),
    }
}
