//! What a document means, and the same as JSON.

use std::collections::BTreeMap;

use serde_json::Value as Json;

use crate::tables::Origin;

/// A value of TOML.
#[derive(Debug)]
pub enum Value {
    /// A string, with its escapes decoded.
    String(String),
    /// An integer.
    Integer(i64),
    /// A float, which may be infinite or not a number.
    Float(f64),
    /// `true` or `false`.
    Boolean(bool),
    /// A date, a time or both, with `T` and `Z` in upper case.
    DateTime(String),
    /// An array in brackets.
    Array(Vec<Value>),
    /// A table, however it was written.
    Table(Table),
    /// The tables of all `[[headers]]` with one key.
    Tables(Vec<Table>),
}

/// Values by their keys.
#[derive(Debug)]
pub struct Table {
    /// The keys are decoded, so `a` and `"a"` are one.
    pub entries: BTreeMap<String, Value>,
    pub(crate) origin: Origin,
}

impl Value {
    /// Dates, times, `inf` and `nan`, which JSON lacks, become strings.
    pub fn to_json(&self) -> Json {
        match self {
            Self::String(text) | Self::DateTime(text) => text.as_str().into(),
            Self::Integer(number) => (*number).into(),
            Self::Float(number) if number.is_finite() => (*number).into(),
            Self::Float(number) => number.to_string().to_lowercase().into(),
            Self::Boolean(truth) => (*truth).into(),
            Self::Array(values) => values.iter().map(Self::to_json).collect(),
            Self::Table(table) => table.to_json(),
            Self::Tables(tables) => tables.iter().map(Table::to_json).collect(),
        }
    }
}

impl Table {
    pub(crate) fn new(origin: Origin) -> Self {
        Self { entries: BTreeMap::new(), origin }
    }

    /// An object with its keys in sorted order.
    pub fn to_json(&self) -> Json {
        self.entries.iter().map(|(key, value)| (key, value.to_json())).collect()
    }
}
