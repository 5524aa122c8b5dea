//! Sets of characters, which remember how they were written.

use std::rc::Rc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

#[derive(Clone)]
pub struct Chars {
    pub members: Rc<[Member]>,
    pub is_negated: bool,
    class: Rc<ClassUnicode>,
}

#[derive(Clone, PartialEq)]
pub enum Member {
    Range(char, char),
    /// As a pattern spells it: `\p{L}`.
    Property(String, Rc<ClassUnicode>),
}

impl Member {
    /// The characters among some code points. Surrogates are none.
    pub fn codes(first: u32, last: u32) -> Option<Self> {
        let is_surrogate = |code| (0xD800..0xE000).contains(&code);
        let first = char::from_u32(if is_surrogate(first) { 0xE000 } else { first })?;
        let last = char::from_u32(if is_surrogate(last) { 0xD7FF } else { last });
        Some(Self::Range(first, last.unwrap_or(char::MAX)))
            .filter(|_| last.is_none_or(|it| first <= it))
    }

    /// `\p{...}` as ANTLR reads it, or `[[:name:]]`. `None` for one that is not known.
    pub fn property(written: &str) -> Option<Self> {
        Self::class(written).or_else(|| {
            let key = |name: &str| name.to_lowercase().replace([' ', '_', '-'], "");
            let name = key(written.get(3..)?.strip_suffix('}')?);
            let listed = match name.trim_start_matches("generalcategory=").trim_start_matches("gc=")
            {
                "cs" | "surrogate" => r"\P{Any}".to_owned(),
                "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".to_owned(),
                "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}".to_owned(),
                _ => {
                    let name =
                        ["in", "block=", "blk="].iter().find_map(|it| name.strip_prefix(it))?;
                    let blocks = ('\0'..=char::MAX)
                        .step_by(16)
                        .filter_map(unicode_blocks::find_unicode_block);
                    let mut blocks = Vec::from_iter(blocks);
                    blocks.dedup();
                    let block = blocks.iter().find(|it| key(it.name()) == name)?;
                    format!(r"\u{{{:X}}}-\u{{{:X}}}", block.start(), block.end())
                }
            };
            Self::class(&format!("[{}{listed}]", if written.starts_with(r"\P") { "^" } else { "" }))
        })
    }

    fn class(written: &str) -> Option<Self> {
        let class = match regex_syntax::parse(written).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => class,
            HirKind::Literal(only) => {
                let only = str::from_utf8(&only.0).ok()?.chars();
                ClassUnicode::new(only.map(|it| ClassUnicodeRange::new(it, it)))
            }
            _ => ClassUnicode::empty(),
        };
        Some(Self::Property(written.to_owned(), Rc::new(class)))
    }
}

impl Chars {
    pub fn new(members: Vec<Member>, is_negated: bool) -> Self {
        let ranges = members.iter().flat_map(|member| match member {
            &Member::Range(first, last) => vec![ClassUnicodeRange::new(first, last)],
            Member::Property(_, class) => class.ranges().to_vec(),
        });
        let mut class = bridged(ClassUnicode::new(ranges));
        if is_negated {
            class.negate();
        }
        Self { members: members.into(), is_negated, class: Rc::new(class) }
    }

    pub fn any() -> Self {
        Self::new(Vec::new(), true)
    }

    pub fn none() -> Self {
        Self::new(Vec::new(), false)
    }

    pub fn range(first: char, last: char) -> Self {
        Self::new(vec![Member::Range(first, last)], false)
    }

    pub fn single(character: char, ignores_case: bool) -> Self {
        let own = Self::range(character, character);
        if ignores_case { own.in_any_case() } else { own }
    }

    /// It is written in the shorter way: as itself, or as all but the rest.
    fn of_class(class: ClassUnicode) -> Self {
        let class = bridged(class);
        let mut rest = class.clone();
        rest.negate();
        let is_negated = class.ranges().last().is_some_and(|last| last.end() == char::MAX)
            && rest.ranges().len() <= class.ranges().len();
        let listed = if is_negated { &rest } else { &class };
        let members = listed.iter().map(|it| Member::Range(it.start(), it.end())).collect();
        Self { members, is_negated, class: Rc::new(class) }
    }

    /// With the other case of each range whose ends both have one, as far apart.
    pub fn in_any_case(&self) -> Self {
        fn only(mut all: impl Iterator<Item = char>) -> Option<char> {
            all.next().filter(|_| all.next().is_none())
        }
        let mut members = self.members.to_vec();
        for member in self.members.iter() {
            let &Member::Range(first, last) = member else { continue };
            let lower = only(first.to_lowercase()).zip(only(last.to_lowercase()));
            let upper = only(first.to_uppercase()).zip(only(last.to_uppercase()));
            for (start, end) in lower.into_iter().chain(upper) {
                let is_twin =
                    (end as u32).checked_sub(start as u32) == Some(last as u32 - first as u32);
                let twin = Member::Range(start, end);
                members.extend((is_twin && !members.contains(&twin)).then_some(twin));
            }
        }
        Self::new(members, self.is_negated)
    }

    pub fn union(&self, other: &Self) -> Self {
        if !self.is_negated && !other.is_negated && self.members.len() + other.members.len() < 200 {
            let mut members = self.members.to_vec();
            for new in other.members.iter().filter(|it| !self.members.contains(it)) {
                match (members.last_mut(), new) {
                    (Some(Member::Range(_, last)), &Member::Range(next, end))
                        if last.is_alphanumeric()
                            && next.is_alphanumeric()
                            && *last as u32 + 1 == next as u32 =>
                    {
                        *last = end;
                    }
                    _ => members.push(new.clone()),
                }
            }
            return Self::new(members, false);
        }
        let mut class = (*self.class).clone();
        class.union(&other.class);
        Self::of_class(class)
    }

    pub fn without(&self, other: &Self) -> Self {
        if self.is_negated && !other.is_negated {
            return Self::new([&self.members[..], &other.members].concat(), true);
        }
        let mut class = (*self.class).clone();
        class.difference(&other.class);
        Self::of_class(class)
    }

    pub fn ranges(&self) -> impl Iterator<Item = (char, char)> {
        self.class.iter().map(|range| (range.start(), range.end()))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let theirs = other.class.ranges();
        self.ranges().any(|(first, last)| {
            let next = theirs.get(theirs.partition_point(|it| it.end() < first));
            next.is_some_and(|it| it.start() <= last)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.class.ranges().is_empty()
    }

    /// Whether it has white space and nothing else.
    pub fn is_blank(&self) -> bool {
        !self.is_empty()
            && self.ranges().all(|(first, last)| (first..=last).all(char::is_whitespace))
    }

    pub fn len(&self) -> usize {
        self.class.iter().map(ClassUnicodeRange::len).sum()
    }

    /// Its one character, or its one ASCII letter in both cases, and whether it is the latter.
    pub fn as_character(&self) -> Option<(char, bool)> {
        let mut all = self.ranges().flat_map(|(first, last)| first..=last);
        match (all.next()?, all.next(), all.next()) {
            (only, None, _) => Some((only, false)),
            (upper, Some(lower), None) => {
                upper.eq_ignore_ascii_case(&lower).then_some((lower, true))
            }
            _ => None,
        }
    }
}

/// Joins the ranges on both sides of the surrogates. Apart, their negation would hold their ends.
fn bridged(mut class: ClassUnicode) -> ClassUnicode {
    let (before, after) = ('\u{D7FF}', '\u{E000}');
    if class.ranges().windows(2).any(|pair| pair[0].end() == before && pair[1].start() == after) {
        class.push(ClassUnicodeRange::new(before, after));
    }
    class
}

impl PartialEq for Chars {
    fn eq(&self, other: &Self) -> bool {
        self.class == other.class
    }
}
