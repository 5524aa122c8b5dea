//! On seeded random texts, `%layout` gives the tokens of Python's rule.

use std::cmp::Ordering;

use fastrand::Rng;
use ll1_tests::compiled::Parsers;
use ll1_tests::{command_path, seeded};

const RULES: &str = r#"
%layout NEWLINE INDENT DEDENT;
%token WORD = /[a-z]+/;
%token TEXT = /'[^']*'/;
all = (WORD | TEXT | "(" | ")" | "[" | "]" | "{" | "}" | NEWLINE | INDENT | DEDENT)*;
"#;

/// Ways to skip blanks and comments. A line break counts even where a skipped token matches it.
const SKIPS: [&str; 4] = [
    r"%skip SPACE = /[ \t]+/; %skip COMMENT = /#[^\r\n]*/;",
    r"%skip SPACE = /\s+/; %skip COMMENT = /#[^\n]*/;",
    r"%skip BLANK = /[ \t]|#[^\n]*/;",
    r"%contextual; %skip SPACE = /[ \t\r\n]+/; %skip COMMENT = /#.*/;",
];

/// A line as far as the rule cares. A `TEXT` in it may have line breaks of its own.
struct Line {
    indentation: String,
    tokens: Vec<&'static str>,
    /// Blanks, a comment and the break.
    end: String,
}

impl Line {
    fn text(&self) -> String {
        format!("{}{}{}", self.indentation, self.tokens.join(" "), self.end)
    }

    /// The width of the indentation with tab stops every eight columns, and in characters.
    fn widths(&self) -> [usize; 2] {
        let step = |width: usize, it| if it == '\t' { width / 8 * 8 + 8 } else { width + 1 };
        [self.indentation.chars().fold(0, step), self.indentation.len()]
    }
}

/// The tokens, or the offset of the first line whose indentation is wrong.
fn python(lines: &[Line]) -> Result<Vec<&'static str>, usize> {
    let (mut tokens, mut levels, mut brackets, mut offset) = (Vec::new(), vec![[0, 0]], 0, 0);
    for line in lines {
        if brackets == 0 && !line.tokens.is_empty() {
            let own = line.widths();
            let compared = |levels: &[[usize; 2]]| {
                [0, 1].map(|measure| own[measure].cmp(&levels[levels.len() - 1][measure]))
            };
            if compared(&levels) == [Ordering::Greater; 2] {
                levels.push(own);
                tokens.push("INDENT");
            }
            while compared(&levels)[0] == Ordering::Less {
                levels.pop();
                tokens.push("DEDENT");
            }
            if levels.last() != Some(&own) {
                return Err(offset + line.indentation.len());
            }
        }
        tokens.extend(&line.tokens);
        brackets += line.tokens.iter().filter(|it| ["(", "[", "{"].contains(it)).count();
        brackets -= line.tokens.iter().filter(|it| [")", "]", "}"].contains(it)).count();
        tokens.extend((brackets == 0 && !line.tokens.is_empty()).then_some("NEWLINE"));
        offset += line.text().len();
    }
    tokens.extend(levels[1..].iter().map(|_| "DEDENT"));
    Ok(tokens)
}

/// Lines whose brackets match. Most are indented as an earlier one is, or further.
fn lines(rng: &mut Rng) -> Vec<Line> {
    let pick = |rng: &mut Rng, choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let (mut lines, mut closers, mut indentation) = (Vec::<Line>::new(), Vec::new(), String::new());
    let count = rng.usize(..10);
    while lines.len() < count || !closers.is_empty() {
        match rng.u8(..8) {
            0..=2 => indentation += pick(rng, &[" ", "  ", "    ", "\t", "        "]),
            3 | 4 => indentation = rng.choice(&lines).map_or("", |it| &it.indentation).to_owned(),
            5 => indentation = pick(rng, &["", "", "", " ", "\t", " \t", "        "]).to_owned(),
            _ => {}
        }
        let token = |rng: &mut Rng, closers: &mut Vec<&'static str>| match rng.usize(..16) {
            kind @ 0..3 => {
                closers.push([")", "]", "}"][kind]);
                ["(", "[", "{"][kind]
            }
            3..12 => closers.pop().unwrap_or("a"),
            12..15 => "bc",
            _ => pick(rng, &["'('", "'#'", "'\n  '"]),
        };
        let tokens = (0..rng.usize(..4)).map(|_| token(rng, &mut closers)).collect();
        let rest = pick(rng, &["", "", "", " ", "\t", "#", " # ( é"]);
        let end = rest.to_owned() + pick(rng, &["\n", "\n", "\r\n"]);
        lines.push(Line { indentation: indentation.clone(), tokens, end });
    }
    if let Some(last) = lines.last_mut().filter(|_| rng.bool()) {
        last.end.retain(|it| !"\r\n".contains(it));
    }
    lines
}

#[test]
fn layout_follows_pythons_rule() {
    let mut rng = seeded(140);
    let parsers = Parsers::new(&SKIPS.map(|skips| format!("{skips}{RULES}")));
    let (mut nested, mut misaligned) = (0, 0);
    for (index, skips) in SKIPS.iter().enumerate() {
        let cases: Vec<Vec<Line>> = (0..300).map(|_| lines(&mut rng)).collect();
        let inputs = Vec::from_iter(cases.iter().map(|it| it.iter().map(Line::text).collect()));
        let results = parsers.run(command_path!(), index, &inputs);
        for ((lines, input), (_, result)) in cases.iter().zip(&inputs).zip(&results) {
            let children = result["tree"]["children"].as_array().unwrap().iter();
            let tokens = children.map(|child| match child["token"].as_str() {
                Some(name @ ("NEWLINE" | "INDENT" | "DEDENT")) => name,
                _ => child["text"].as_str().unwrap_or("an error"),
            });
            let found = match result["errors"][0]["start"].as_u64() {
                Some(offset) => Err(offset as usize),
                None => Ok(Vec::from_iter(tokens)),
            };
            assert_eq!(found, python(lines), "{skips}\n{input:?}");
            misaligned += usize::from(found.is_err());
            nested +=
                usize::from(found.is_ok_and(|it| it.windows(2).any(|it| it == ["DEDENT"; 2])));
        }
    }
    assert!(nested > 100 && misaligned > 50, "{nested} {misaligned}");
}

/// Blocks that take any lines but those with a `_TEXT`. A line's second token tells its kind.
const BLOCKS: &str = r#"
%layout NEWLINE INDENT DEDENT;
%lookahead 2;
%token WORD = /[a-z]+/;
%token _TEXT = /'[^']*'/;
file = item*;
item = (WORD NEWLINE | WORD part+ NEWLINE | group part* NEWLINE) (INDENT item+ DEDENT)?;
part = WORD | group;
group = "(" part* ")" | "[" part* "]" | "{" part* "}";
"#;

#[test]
fn rules_read_blocks_and_recover_in_them() {
    let mut rng = seeded(141);
    let parsers = Parsers::new(&[format!("{}{BLOCKS}", SKIPS[0])]);
    let cases: Vec<Vec<Line>> = (0..600).map(|_| lines(&mut rng)).collect();
    let inputs = Vec::from_iter(cases.iter().map(|it| it.iter().map(Line::text).collect()));
    let results = parsers.run(command_path!(), 0, &inputs);
    let mut with_blocks = 0;
    for ((lines, input), (_, result)) in cases.iter().zip(&inputs).zip(&results) {
        let tokens = python(lines).ok().filter(|tokens| {
            tokens.first() != Some(&"INDENT") && !tokens.iter().any(|it| it.starts_with('\''))
        });
        assert_eq!(result["errors"][0].is_null(), tokens.is_some(), "{input:?}\n{result}");
        with_blocks += usize::from(tokens.is_some_and(|it| it.contains(&"INDENT")));
    }
    assert!(with_blocks > 15, "{with_blocks}");
}
