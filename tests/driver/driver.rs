//! Part of the program that `compiled.rs` builds: feeds inputs to a parser and prints JSON lines.

use std::io::Read;

use ll1_runtime::{Child, Error, Errors, Kinds, Span, Tree};

/// Inputs end in the byte 0xFF, which UTF-8 never has.
pub fn each_input(parse: fn(&str) -> String) {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).unwrap();
    for input in bytes.split_inclusive(|&byte| byte == 0xFF) {
        println!("{}", parse(std::str::from_utf8(&input[..input.len() - 1]).unwrap()));
    }
}

pub fn tree<K: Kinds>(tree: Tree<'_, K>, verdict: Result<(), Errors>) -> String {
    crate::invariants::check(&tree, verdict);
    format!(r#"{{"errors":{},"tree":{}}}"#, errors(tree.errors()), child(Child::Node(tree.root())))
}

pub fn value(value: Result<String, Errors>, verdict: Result<(), Errors>) -> String {
    assert_eq!(value.as_ref().err(), verdict.as_ref().err());
    match value {
        Ok(value) => format!(r#"{{"errors":[],"value":{}}}"#, string(&value)),
        Err(found) => format!(r#"{{"errors":{}}}"#, errors(&found)),
    }
}

fn child<K: Kinds>(element: Child<'_, K>) -> String {
    let span = format!(r#""start":{},"end":{}"#, element.span().start, element.span().end);
    match element {
        Child::Node(node) => {
            let children = list(node.elements().map(child));
            format!(r#"{{"rule":"{:?}",{span},"children":{children}}}"#, node.kind())
        }
        Child::Token(it) => format!(r#"{{"token":"{:?}","text":{},{span}}}"#, it.kind(), string(it.text())),
    }
}

fn errors(errors: &[Error]) -> String {
    list(errors.iter().map(|error| {
        let (span, expected) = (error.span(), list(error.expected().iter().map(|it| string(it))));
        let place = format!(r#""line":{},"column":{}"#, error.line(), error.column());
        let words = format!(r#""expected":{expected},"message":{}"#, string(error.message()));
        let ends = |span: Span| format!(r#""start":{},"end":{}"#, span.start, span.end);
        let opener = error.opener().map_or("null".into(), |it| format!("{{{}}}", ends(it)));
        let repair = error.repair().map(|it| format!(r#"{{{},"text":{}}}"#, ends(it.span()), string(it.text())));
        let causes = format!(r#""opener":{opener},"repair":{}"#, repair.as_deref().unwrap_or("null"));
        format!("{{{},{place},{words},{causes}}}", ends(span))
    }))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

fn string(text: &str) -> String {
    let escape = |it: char| match it {
        '"' | '\\' | '\0'..='\x1f' => format!("\\u{:04x}", u32::from(it)),
        _ => it.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The tokens and inner values in any value that a part can have, each after a space.
pub trait Flat {
    fn flat(&self) -> String;
}

impl Flat for &str {
    fn flat(&self) -> String {
        format!(" {self}")
    }
}

impl Flat for String {
    fn flat(&self) -> String {
        format!(" {self}")
    }
}

impl<T: Flat> Flat for Option<T> {
    fn flat(&self) -> String {
        self.iter().map(T::flat).collect()
    }
}

impl<T: Flat> Flat for Vec<T> {
    fn flat(&self) -> String {
        self.iter().map(T::flat).collect()
    }
}

macro_rules! tuples {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<$($name: Flat),*> Flat for ($($name,)*) {
            fn flat(&self) -> String {
                let parts: &[String] = &[$(self.$index.flat()),*];
                parts.concat()
            }
        }
    )*};
}

tuples!(() (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));
