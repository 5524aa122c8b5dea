//! Tells the notation of a file from its name, or else from its text.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Antlr,
    /// Bison too, with or without a lex file.
    Yacc,
    Ebnf,
    Abnf,
}

impl Notation {
    pub fn title(self) -> &'static str {
        match self {
            Self::Antlr => "ANTLR 4",
            Self::Yacc => "yacc",
            Self::Ebnf => "EBNF",
            Self::Abnf => "ABNF",
        }
    }

    pub fn of_file_name(name: &str) -> Option<Self> {
        match Path::new(name).extension()?.to_string_lossy().to_lowercase().as_str() {
            "g4" => Some(Self::Antlr),
            "y" | "yy" | "ypp" | "yxx" | "y++" | "yacc" | "bison" => Some(Self::Yacc),
            "ebnf" => Some(Self::Ebnf),
            "abnf" => Some(Self::Abnf),
            other => is_lex_extension(other).then_some(Self::Yacc),
        }
    }

    /// The notation of a text with no other sign of one: EBNF, if it starts as a rule does.
    pub fn guess(text: &str) -> Option<Self> {
        Self::of_text(text).or_else(|| crate::read::ebnf::has_head(text).then_some(Self::Ebnf))
    }

    /// The notation that a text is sure to be in. EBNF has no mark of its own.
    pub fn of_text(text: &str) -> Option<Self> {
        if crate::read::antlr::has_header(text) {
            Some(Self::Antlr)
        } else if text.lines().any(|line| line.split_whitespace().next() == Some("%%")) {
            Some(Self::Yacc)
        } else {
            crate::read::abnf::is_likely(text).then_some(Self::Abnf)
        }
    }
}

pub fn is_lex_extension(extension: &str) -> bool {
    matches!(extension, "l" | "ll" | "lpp" | "lxx" | "l++" | "lex" | "flex")
}
