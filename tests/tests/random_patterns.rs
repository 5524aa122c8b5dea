//! On seeded random patterns, a lexer cuts text as the `regex` crate says it should.

use fastrand::Rng;
use ll1_tests::compiled::Parsers;
use ll1_tests::{command_path, seeded};
use regex::Regex;
use serde_json::Value;

const ATOMS: &[&str] =
    &["a", "a", "b", "b", "c", "é", "ab", "[ab]", "[^a]", "[^bc]", ".", "(?s:.)"];
const CHARACTERS: &[char] = &['a', 'a', 'a', 'b', 'b', 'b', 'c', 'é', '\n', '<'];
const OPENERS: &[&str] = &["<", "a", "[<c]", "ab", "c+"];
const GREEDY: &[&str] = &["", "", "", "", "*", "+", "?", "{2}", "{1,2}"];
const LAZY: &[&str] = &["*?", "+?", "??", "{1,3}?"];

/// What the tokens of a grammar are to have.
#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Lazy,
    Lookahead,
    LazyAndLookahead,
    Closer,
}

/// A pattern as the grammar has it, with fragments, and as `regex` reads it, without.
#[derive(Default)]
struct Pattern {
    written: String,
    plain: String,
}

impl Pattern {
    fn push(&mut self, text: &str) {
        self.written += text;
        self.plain += text;
    }

    fn is_lazy(&self) -> bool {
        ["*?", "+?", "??", "}?"].iter().any(|it| self.plain.contains(it))
    }
}

/// Makes patterns, and collects the `%fragment` lines that they need.
struct Maker<'a> {
    rng: &'a mut Rng,
    fragments: Vec<String>,
}

impl Maker<'_> {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn sequence(&mut self, depth: usize, lazy: bool) -> Pattern {
        let mut pattern = Pattern::default();
        for _ in 0..self.rng.usize(1..=2 + depth / 2) {
            if depth > 0 && self.rng.u8(..3) == 0 {
                let [left, right] = [(); 2].map(|()| self.sequence(depth - 1, lazy));
                let choice = format!("{}|{}", left.written, right.written);
                pattern.plain += &format!("(?:{}|{})", left.plain, right.plain);
                if self.rng.bool() {
                    let name = format!("F{}", self.fragments.len());
                    self.fragments.push(format!("%fragment {name} = /{choice}/;\n"));
                    pattern.written += &format!("{{{name}}}");
                } else {
                    pattern.written += &format!("(?:{choice})");
                }
            } else {
                pattern.push(self.pick(ATOMS));
            }
            let repeats = if lazy && self.rng.u8(..3) == 0 { LAZY } else { GREEDY };
            pattern.push(self.pick(repeats));
        }
        pattern
    }

    fn token(&mut self, feature: Feature) -> Token {
        if feature == Feature::Closer {
            let (opener, closer) = (self.pick(OPENERS), self.sequence(1, false));
            let written = format!("/{opener}/ until /{}/", closer.written);
            let opener = whole(opener);
            let closer = whole(&closer.plain);
            return Token { written, matcher: Matcher::Until { opener, closer } };
        }
        let (mut written, mut groups, mut branches) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_lazy = false;
        for _ in 0..self.rng.usize(1..=2) {
            let mut body = self.sequence(2, feature != Feature::Lookahead);
            let (mut group, mut condition) = (format!("({})", body.plain), None);
            if feature != Feature::Lazy && self.rng.u8(..4) > 0 {
                let mut after = self.sequence(1, false);
                after.push(self.pick(&["", "", "", "$", "|$"]));
                // With a lazy repeat, `regex` has to match what follows as well, which it can
                // only do for `(?=...)`.
                let is_wanted = feature != Feature::Lookahead || self.rng.bool();
                let sign = if is_wanted { '=' } else { '!' };
                body.written += &format!("(?{sign}{})", after.written);
                group += &format!("(?:{})", after.plain);
                condition = Some((at_start(&after.plain), is_wanted));
            }
            is_lazy |= body.is_lazy();
            branches.push(Branch { body: whole(&body.plain), condition });
            written.push(body.written);
            groups.push(group);
        }
        let matcher = match is_lazy {
            true => Matcher::Preferred(at_start(&groups.join("|"))),
            false => Matcher::Longest(branches),
        };
        Token { written: format!("/{}/", written.join("|")), matcher }
    }
}

fn at_start(pattern: &str) -> Regex {
    Regex::new(&format!("^(?:{pattern})")).unwrap()
}

fn whole(pattern: &str) -> Regex {
    at_start(&format!("(?:{pattern})$"))
}

struct Token {
    written: String,
    matcher: Matcher,
}

/// An alternative that matches whole texts, and whether a pattern must follow it or must not.
struct Branch {
    body: Regex,
    condition: Option<(Regex, bool)>,
}

enum Matcher {
    /// Takes the match that `regex` prefers. Its one group that took part is the token.
    Preferred(Regex),
    Longest(Vec<Branch>),
    /// Both match whole texts.
    Until {
        opener: Regex,
        closer: Regex,
    },
}

impl Matcher {
    /// The length of the token at the start of `text`.
    fn length(&self, text: &str) -> Option<usize> {
        let places = |from: usize| (from..=text.len()).filter(|&at| text.is_char_boundary(at));
        match self {
            Self::Preferred(regex) => {
                regex.captures(text)?.iter().skip(1).flatten().next().map(|group| group.end())
            }
            Self::Longest(branches) => places(1).rfind(|&end| {
                branches.iter().any(|Branch { body, condition }| {
                    body.is_match(&text[..end])
                        && condition.as_ref().is_none_or(|it| it.0.is_match(&text[end..]) == it.1)
                })
            }),
            Self::Until { opener, closer } => {
                let inside = places(1).rfind(|&end| opener.is_match(&text[..end]))?;
                places(inside).find_map(|start| {
                    places(start).rfind(|&end| closer.is_match(&text[start..end]))
                })
            }
        }
    }
}

/// Tokens `T0`, `T1`, … and a last one that takes any character, so that all text is valid.
fn grammar(rng: &mut Rng, feature: Feature) -> (String, Vec<Token>) {
    loop {
        let count = if feature == Feature::Closer { 1 } else { rng.usize(1..=2) };
        let mut maker = Maker { rng, fragments: Vec::new() };
        let tokens: Vec<Token> = (0..count).map(|_| maker.token(feature)).collect();
        let (mut text, mut names) = (maker.fragments.concat(), String::new());
        for (index, token) in tokens.iter().enumerate() {
            text += &format!("%token T{index} = {};\n", token.written);
            names += &format!("T{index} | ");
        }
        text += &format!("%token OTHER = /(?s:.)/;\nall = ({names}OTHER)*;\n");
        if ll1_gen::is_accepted(&text) {
            return (text, tokens);
        }
    }
}

/// The name and the text of each token.
fn cut<'a>(tokens: &[Token], mut text: &'a str) -> Vec<(String, &'a str)> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let mut best = ("OTHER".to_owned(), first.len_utf8());
        for (index, token) in tokens.iter().enumerate().rev() {
            if let Some(length) = token.matcher.length(text).filter(|&it| it >= best.1) {
                best = (format!("T{index}"), length);
            }
        }
        pieces.push((best.0, &text[..best.1]));
        text = &text[best.1..];
    }
    pieces
}

fn text(rng: &mut Rng) -> String {
    let run = |rng: &mut Rng| {
        let character = CHARACTERS[rng.usize(..CHARACTERS.len())];
        character.to_string().repeat([1, 1, 1, 1, 1, 1, 2, 2, 3, 9][rng.usize(..10)])
    };
    (0..rng.usize(1..10)).map(|_| run(rng)).collect()
}

fn agree(seed: u64, features: &[Feature]) {
    let mut rng = seeded(seed);
    let (texts, grammars): (Vec<_>, Vec<_>) =
        features.iter().cycle().take(12).map(|&it| grammar(&mut rng, it)).unzip();
    let parsers = Parsers::new(&texts);
    let mut matched = 0;
    for (index, tokens) in grammars.iter().enumerate() {
        let inputs: Vec<String> = (0..60).map(|_| text(&mut rng)).collect();
        for (input, (_, result)) in inputs.iter().zip(parsers.run(command_path!(), index, &inputs))
        {
            let children = result["tree"]["children"].as_array().unwrap();
            let word = |value: &'_ Value| value.as_str().unwrap_or("an error").to_owned();
            let found =
                children.iter().map(|it| (word(&it["token"]), it["text"].as_str().unwrap_or("")));
            let pieces = cut(tokens, input);
            assert_eq!(Vec::from_iter(found), pieces, "{}\n{input:?}", texts[index]);
            matched += usize::from(pieces.iter().any(|it| it.0 != "OTHER"));
        }
    }
    assert!(matched > 60, "{matched}");
}

#[test]
fn lazy_repeats_match_what_regex_prefers() {
    agree(130, &[Feature::Lazy, Feature::Lazy, Feature::LazyAndLookahead]);
}

#[test]
fn a_lookahead_picks_the_longest_match_that_it_holds_for() {
    agree(131, &[Feature::Lookahead]);
}

#[test]
fn a_closer_is_the_first_match_of_its_pattern() {
    agree(132, &[Feature::Closer]);
}
