//! What the grammar's actions work with.

use std::collections::BTreeMap;

/// Each line can double a value, so a short file could otherwise fill the memory.
const MAX_VALUE_LEN: usize = 1 << 16;

/// The settings so far, and the sections that are open.
#[derive(Default)]
pub struct Scope {
    values: BTreeMap<String, String>,
    sections: Vec<String>,
}

impl Scope {
    pub fn enter(&mut self, section: &str) {
        self.sections.push(self.full_name(section));
    }

    pub fn leave(&mut self) {
        self.sections.pop();
    }

    pub fn set(&mut self, name: &str, value: String) -> Result<(), String> {
        match self.values.insert(self.full_name(name), value) {
            None => Ok(()),
            Some(_) => Err(format!("`{name}` is set twice")),
        }
    }

    /// Looks in the innermost section first.
    pub fn get(&self, path: &str) -> Result<String, String> {
        let inside = |section| self.values.get(&format!("{section}.{path}"));
        let found = self.sections.iter().rev().find_map(inside).or(self.values.get(path));
        found.cloned().ok_or_else(|| format!("`{path}` is not set"))
    }

    pub fn into_values(self) -> BTreeMap<String, String> {
        self.values
    }

    fn full_name(&self, name: &str) -> String {
        self.sections.last().map_or_else(|| name.to_owned(), |section| format!("{section}.{name}"))
    }
}

pub fn concatenate(parts: &[String]) -> Result<String, String> {
    if parts.iter().map(String::len).sum::<usize>() > MAX_VALUE_LEN {
        return Err(format!("this value is longer than {MAX_VALUE_LEN} bytes"));
    }
    Ok(parts.concat())
}
