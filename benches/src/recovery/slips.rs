//! The mistakes that people make, in any of four languages.

use std::ops::Range;

use entrant::Written;
use fastrand::Rng;

use crate::inputs::Text;

/// A longer file gives its largest nodes of at most this size that are valid by themselves.
const MAX_BYTES: usize = 40_000;
const MIN_EXCERPT: usize = 2_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slip {
    LostCloser,
    DeletedLine,
    CutLine,
    SwappedLetters,
}

/// A valid text of several lines.
pub(super) struct Sample<'a> {
    pub language: Written,
    pub name: &'a str,
    pub text: &'a str,
    tokens: Vec<Range<usize>>,
}

/// `replacement` in place of `span`.
pub(super) struct Damage {
    pub span: Range<usize>,
    pub replacement: String,
    /// The offset of the opener of a lost closer.
    pub opener: Option<usize>,
}

impl Slip {
    pub fn name(self, language: Written) -> String {
        match self {
            Self::LostCloser => format!("A missing `{}`", closer(language)),
            Self::DeletedLine => "A deleted line".into(),
            Self::CutLine => "A line cut short".into(),
            Self::SwappedLetters => "Two letters of a keyword swapped".into(),
        }
    }
}

fn closer(language: Written) -> &'static str {
    match language {
        Written::Lua => "end",
        Written::Json | Written::JavaScript => "}",
        Written::Python => ")",
    }
}

fn keywords(language: Written) -> &'static str {
    match language {
        Written::Lua => {
            "and break do else elseif end false for function goto if in local nil not or repeat \
             return then true until while"
        }
        Written::Json => "true false null",
        Written::Python => {
            "False None True and as assert break class continue def del elif else except finally \
             for from global if import in is lambda nonlocal not or pass raise return try while \
             with yield"
        }
        Written::JavaScript => {
            "break case catch class const continue default delete do else extends false finally \
             for function if in instanceof new null return switch this throw true try typeof var \
             void while"
        }
    }
}

impl<'a> Sample<'a> {
    /// The file itself, or excerpts of it.
    pub fn of(language: Written, Text { name, text }: &'a Text) -> Vec<Self> {
        if text.len() <= MAX_BYTES {
            return Vec::from_iter(Self::new(language, name, text));
        }
        let (mut samples, mut taken) = (Vec::new(), 0);
        for node in ours::recovered(language, text).elements {
            if node.start >= taken && (MIN_EXCERPT..=MAX_BYTES).contains(&(node.end - node.start)) {
                let margin = text[..node.start].trim_end_matches([' ', '\t']).len();
                if text[..margin].ends_with('\n') {
                    let sample = Self::new(language, name, &text[margin..node.end]);
                    taken = if sample.is_some() { node.end } else { taken };
                    samples.extend(sample);
                }
            }
        }
        samples
    }

    fn new(language: Written, name: &'a str, text: &'a str) -> Option<Self> {
        let parsed = ours::recovered(language, text);
        let tokens = parsed.elements.iter().filter(|it| it.is_token).map(|it| it.start..it.end);
        let tokens = Vec::from_iter(tokens.filter(|it| !text[it.clone()].trim().is_empty()));
        let has_lines = text.len() < 200 * text.lines().count();
        let is_valid = parsed.errors.is_empty() && !tokens.is_empty() && has_lines;
        (is_valid && peers::tree_sitter_recovered(language, text).errors.is_empty())
            .then_some(Self { language, name, text, tokens })
    }

    pub fn damage(&self, slip: Slip, rng: &mut Rng) -> Option<Damage> {
        let removal = |span| Damage { span, replacement: String::new(), opener: None };
        match slip {
            Slip::LostCloser => {
                let index = self.pick(rng, |word| word == closer(self.language))?;
                Some(Damage { opener: self.opener(index), ..removal(self.tokens[index].clone()) })
            }
            Slip::DeletedLine => {
                let line = self.code_line(rng);
                Some(removal(line.start..(line.end + 1).min(self.text.len())))
            }
            Slip::CutLine => {
                let line = self.code_line(rng);
                let first = line.end - self.text[line.clone()].trim_start().len();
                let cuts = Vec::from_iter(
                    (first + 1..line.end).filter(|&at| self.text.is_char_boundary(at)),
                );
                Some(removal(rng.choice(cuts)?..line.end))
            }
            Slip::SwappedLetters => {
                let is_keyword =
                    |word: &str| keywords(self.language).split(' ').any(|it| it == word);
                let span = self.tokens[self.pick(rng, is_keyword)?].clone();
                let mut letters = Vec::from_iter(self.text[span.clone()].chars());
                let at = rng.usize(1..letters.len());
                letters.swap(at - 1, at);
                Some(Damage { replacement: String::from_iter(letters), ..removal(span) })
            }
        }
    }

    /// The whole line that holds `offset`, without its break.
    pub fn line(&self, offset: usize) -> Range<usize> {
        let end = self.text[offset..].find('\n').map_or(self.text.len(), |at| offset + at);
        self.text[..offset].rfind('\n').map_or(0, |at| at + 1)..end
    }

    /// Any line on which a token starts, each as likely as the others.
    fn code_line(&self, rng: &mut Rng) -> Range<usize> {
        let mut lines = Vec::from_iter(self.tokens.iter().map(|token| self.line(token.start)));
        lines.dedup();
        lines.swap_remove(rng.usize(..lines.len()))
    }

    fn word(&self, index: usize) -> &str {
        &self.text[self.tokens[index].clone()]
    }

    fn pick(&self, rng: &mut Rng, is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
        rng.choice(Vec::from_iter((0..self.tokens.len()).filter(|&it| is_wanted(self.word(it)))))
    }

    /// Found by counting, so that it owes nothing to the parser that is measured.
    fn opener(&self, closer: usize) -> Option<usize> {
        let word = self.word(closer);
        let openers: &[&str] = match word {
            "end" => &["function", "if", "for", "while", "do"],
            "}" => &["{"],
            _ => &["("],
        };
        let (mut open, mut awaits_do) = (Vec::new(), 0);
        for index in 0..closer {
            match self.word(index) {
                "do" if awaits_do > 0 => awaits_do -= 1,
                other if other == word => _ = open.pop(),
                other if openers.contains(&other) => {
                    awaits_do += usize::from(["for", "while"].contains(&other));
                    open.push(self.tokens[index].start);
                }
                _ => {}
            }
        }
        open.pop()
    }
}
