//! Puts each value in its table, and refuses whatever is defined twice.
//!
//! `[a.b]` defines `b` but only implies `a`, so `[a]` may follow, once. After `c.d = 1` more
//! dotted keys may add to `c`, and so may `[c.e]`, but `[c]` would define it again.

use std::collections::btree_map::Entry;

use crate::syntax::Lexeme;
use crate::syntax::ast::{Expression, Key, Keyval, Toml, Val};
use crate::{Mistake, Table, Value, scalars};

/// Values are built, printed and dropped by recursion, and one long key could nest them without end.
const MAX_DEPTH: usize = 128;

/// How a table came to be, which decides what may add to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// Only the start of a header names it.
    Implied,
    Header,
    DottedKey,
    Inline,
}

/// The root table.
pub fn build(document: Toml<'_>) -> Result<Table, Mistake> {
    let mut root = Table::new(Origin::Header);
    let (mut current, mut depth) = (&mut root, 0);
    for expression in document.expressions() {
        match expression {
            Expression::Keyval(keyval) => insert(current, keyval, depth)?,
            Expression::StdTable(header) => {
                depth = deeper(0, header.key())?;
                current = define_table(&mut root, header.key())?;
            }
            Expression::ArrayTable(header) => {
                depth = deeper(0, header.key())?;
                current = append_table(&mut root, header.key())?;
            }
        }
    }
    Ok(root)
}

fn define_table<'a>(root: &'a mut Table, key: Key<'_>) -> Result<&'a mut Table, Mistake> {
    match entry(root, key, Origin::Implied)?.or_insert(Value::Table(Table::new(Origin::Implied))) {
        Value::Table(table) if table.origin == Origin::Implied => {
            table.origin = Origin::Header;
            Ok(table)
        }
        _ => Err(defined_twice(key)),
    }
}

fn append_table<'a>(root: &'a mut Table, key: Key<'_>) -> Result<&'a mut Table, Mistake> {
    let value = entry(root, key, Origin::Implied)?.or_insert(Value::Tables(Vec::new()));
    let Value::Tables(tables) = value else { return Err(defined_twice(key)) };
    let index = tables.len();
    tables.push(Table::new(Origin::Header));
    Ok(&mut tables[index])
}

fn insert(table: &mut Table, keyval: Keyval<'_>, depth: usize) -> Result<(), Mistake> {
    let key = keyval.key();
    let depth = deeper(depth, key)?;
    let Entry::Vacant(entry) = entry(table, key, Origin::DottedKey)? else {
        return Err(defined_twice(key));
    };
    entry.insert(value(keyval.val(), depth)?);
    Ok(())
}

/// The place of the key's last part. Missing tables on the way to it are made with `origin`.
fn entry<'a>(
    mut table: &'a mut Table,
    key: Key<'_>,
    origin: Origin,
) -> Result<Entry<'a, String, Value>, Mistake> {
    let mut parts = key.parts().peekable();
    while let Some(part) = parts.next() {
        let entry = table.entries.entry(scalars::string(part)?);
        if parts.peek().is_none() {
            return Ok(entry);
        }
        let value = entry.or_insert(Value::Table(Table::new(origin)));
        table = enter(value, origin).ok_or_else(|| closed(part))?;
    }
    unreachable!("the grammar gives every key a part")
}

/// The table in `value`, if a key that makes tables with `origin` may add to it.
fn enter(value: &mut Value, origin: Origin) -> Option<&mut Table> {
    let table = match value {
        Value::Table(table) => table,
        Value::Tables(tables) => tables.last_mut()?,
        _ => return None,
    };
    match (table.origin, origin) {
        (Origin::Inline, _) | (Origin::Header, Origin::DottedKey) => return None,
        (Origin::Implied, _) => table.origin = origin,
        _ => {}
    }
    Some(table)
}

fn value(val: Val<'_>, depth: usize) -> Result<Value, Mistake> {
    if depth > MAX_DEPTH {
        return Err(Mistake::new(val.node().span(), "this value is nested too deeply"));
    }
    Ok(match val {
        Val::String(it) => Value::String(scalars::string(it.text())?),
        Val::Integer(it) => Value::Integer(scalars::integer(it.node())?),
        Val::Float(it) => Value::Float(scalars::float(it.node())?),
        Val::Boolean(it) => Value::Boolean(it.node().text() == "true"),
        Val::DateTime(it) => Value::DateTime(scalars::date_time(it.node())?),
        Val::Array(it) => {
            Value::Array(it.values().map(|it| value(it, depth + 1)).collect::<Result<_, _>>()?)
        }
        Val::InlineTable(it) => {
            let mut table = Table::new(Origin::Inline);
            it.keyval().try_for_each(|keyval| insert(&mut table, keyval, depth))?;
            Value::Table(table)
        }
    })
}

/// The depth of what `key` names in a table at `depth`.
fn deeper(depth: usize, key: Key<'_>) -> Result<usize, Mistake> {
    match depth + key.parts().count() {
        depth @ ..=MAX_DEPTH => Ok(depth),
        _ => Err(Mistake::new(key.node().span(), "this key is nested too deeply")),
    }
}

fn defined_twice(key: Key<'_>) -> Mistake {
    Mistake::new(key.node().span(), format!("`{}` is defined twice", key.node().text()))
}

fn closed(part: Lexeme<'_>) -> Mistake {
    let message = format!("`{}` is already defined, and cannot be added to here", part.text());
    Mistake::new(part.span(), message)
}
