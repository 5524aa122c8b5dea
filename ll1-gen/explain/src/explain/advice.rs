//! What trying fixes has shown for one cause.

use crate::diagnostic::Fix;

#[derive(Default)]
pub(super) struct Advice {
    /// Each was seen to keep the grammar's meaning.
    pub fixes: Vec<Fix>,
    /// Whether `%lookahead` alone removes the conflict.
    pub is_decidable: bool,
    /// Whether only `%lookahead *` does.
    pub needs_scouts: bool,
    /// Why there is no fix, where more is known than that none worked.
    pub obstacle: Option<&'static str>,
    pub was_tried: bool,
    pub starts_alike: bool,
    /// On the first patch that worked by refusing an input.
    pub loss: Option<String>,
}

impl Advice {
    /// What to say beside the fixes. A patch that loses inputs is not one to apply unread, so it
    /// comes as words.
    pub fn helps(&self, is_ambiguous: bool) -> Vec<String> {
        if self.needs_scouts {
            return Vec::from_iter(self.loss.clone());
        }
        if !self.was_tried || !self.fixes.is_empty() {
            return Vec::new();
        }
        let verdict = match (self.obstacle, is_ambiguous) {
            (Some(obstacle), _) => obstacle,
            (None, true) => {
                "no fix that was tried works: change the rules so that only one of the two trees is left"
            }
            (None, false) if self.loss.is_some() => "no fix that was tried keeps the language",
            (None, false) if self.starts_alike => {
                "no fix that was tried works: the choices start alike for too long; \
                 read what they share once, in one rule, and choose after it"
            }
            (None, false) => "no fix that was tried works; `ll1-gen transform` searches longer",
        };
        [verdict.to_owned()].into_iter().chain(self.loss.clone()).collect()
    }
}
