//! The tokens that random grammars draw from. They overlap on purpose.

use std::sync::LazyLock;

use regex::Regex;

/// What a token matches.
#[derive(Debug)]
pub struct Definition {
    pub name: &'static str,
    /// As a grammar spells it.
    pub written: &'static str,
    /// Texts that it matches.
    pub samples: &'static [&'static str],
    regex: Regex,
}

impl Definition {
    fn new(name: &'static str, written: &'static str, samples: &'static [&'static str]) -> Self {
        let inside = &written[1..written.len() - 1];
        let is_literal = written.starts_with('"');
        let pattern = if is_literal { regex::escape(samples[0]) } else { inside.to_owned() };
        Self::beyond_regex(name, written, &format!("({pattern})"), samples)
    }

    /// A token that `regex` cannot read as written. It is the first group of `pattern`.
    fn beyond_regex(
        name: &'static str,
        written: &'static str,
        pattern: &str,
        samples: &'static [&'static str],
    ) -> Self {
        let regex = Regex::new(&format!("^{pattern}")).expect("a pattern");
        Self { name, written, samples, regex }
    }

    pub fn is_literal(&self) -> bool {
        self.written.starts_with('"')
    }

    /// The length of its match at the start of `text`. The patterns here are such that the match
    /// which `regex` prefers is the token.
    pub fn length(&self, text: &str) -> Option<usize> {
        self.regex.captures(text).map(|groups| groups[1].len())
    }
}

/// Tokens that are not skipped. Neighbours in the list compete for the same text.
pub static ORDINARY: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    vec![
        Definition::new("GT", r#"">""#, &[">"]),
        Definition::new("SHIFT", r#"">>""#, &[">>"]),
        Definition::new("GE", r#"">=""#, &[">="]),
        Definition::new("EQ", r#""=""#, &["="]),
        Definition::new("SIGNS", "/[>=]+/", &[">", "=>", ">>"]),
        Definition::beyond_regex("BLOCK", r#"/=/ until ">""#, "(=[^>]*>)", &["=>", "=/\n>"]),
        Definition::new("SLASH", r#""/""#, &["/"]),
        Definition::new("PATH", r"/\/[a-z\/]*?\//", &["//", "/a/", "/if/"]),
        Definition::new("A", r#""a""#, &["a"]),
        Definition::new("NAME", "/[a-z]+/", &["x", "a", "if", "ifa"]),
        Definition::new("IF", r#""if""#, &["if"]),
        Definition::new("KEY", "/[a-z0-9é]+/", &["k1", "if", "1", "aé"]),
        Definition::new("INT", "/[0-9]+/", &["1", "23"]),
        Definition::new("REAL", r"/[0-9]+\.[0-9]+/", &["1.2"]),
        Definition::beyond_regex("WHOLE", r"/[0-9]+\.(?!\.)/", r"([0-9]+\.)(?:[^.]|$)", &["1."]),
        Definition::new("DOT", r#"".""#, &["."]),
        Definition::new("TAG", "/#[a-z]*/", &["#", "#a"]),
        Definition::new("HASH", r##""#""##, &["#"]),
        Definition::new("REST", r"/[^ \n][^\n]*/", &["x y", "#a", "if >"]),
    ]
});

/// Skipped tokens.
pub static SKIPPED: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    vec![
        Definition::new("SPACE", "/ +/", &[" ", "  "]),
        Definition::new("BREAK", r#""\n""#, &["\n"]),
        Definition::new("NOTE", "/#[a-z]*/", &["#", "#a"]),
    ]
});

/// Literals that no other token competes with, so that a grammar need not declare them.
pub static PUNCTUATION: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    vec![Definition::new("COMMA", r#"",""#, &[","]), Definition::new("BANG", r#""!""#, &["!"])]
});
