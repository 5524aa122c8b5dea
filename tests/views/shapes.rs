// Uses the views of `shapes.g`. The type of each accessor is part of the test.

use g::ast::*;
use g::{Child, Lexeme};

fn texts<'t>(tokens: impl IntoIterator<Item = Lexeme<'t>>) -> String {
    Vec::from_iter(tokens.into_iter().map(Lexeme::text)).join(" ")
}

fn expression(expr: Expr<'_>) -> String {
    assert_eq!(Expr::cast(expr.node()), Some(expr));
    match expr {
        Expr::Binary(it) => {
            format!("({} {} {})", it.op().text(), expression(it.left()), expression(it.right()))
        }
        Expr::Call(it) => {
            format!("{}{:?}", expression(it.callee()), Vec::from_iter(it.arguments().map(expression)))
        }
        Expr::Number(token) => token.text().to_owned(),
        Expr::Table(it) => {
            it.pair().map(|pair| format!("{}={};", pair.key().text(), expression(pair.value()))).collect()
        }
    }
}

fn switch(switch: Switch<'_>) -> &str {
    match switch {
        Switch::On(_) => "1",
        Switch::Off(_) => "0",
        Switch::Number(token) => token.text(),
    }
}

fn path(it: Path<'_>) -> String {
    format!("({}{})", it.parent().map(path).unwrap_or_default(), it.name().text())
}

fn item(item: Item<'_>) -> String {
    match item {
        Item::Binding(it) => {
            format!("{}:{}={}", it.name().text(), texts(it.type_()), expression(it.expr()))
        }
        Item::Function(it) => {
            let names = |list: Option<Between<'_>>| list.map(|list| texts(list.name()));
            format!("{:?} {:?}", names(it.generics()), names(it.parameters()))
        }
        Item::Slice(it) => format!("{}:{}", texts(it.from()), texts(it.to())),
        Item::Setting(it) => {
            let rest = String::from_iter(it.rest().map(Child::text));
            format!("{} {} {rest}", switch(it.switch()), String::from_iter(it.extra().map(switch)))
        }
        Item::Tags(it) => format!("{}|{}", it.first().text(), texts(it.others())),
        Item::Nest(it) => format!("{}|{}|{}", texts(it.before()), it.core().text(), texts(it.after())),
        Item::Greedy(it) => format!("{}|{}", texts(it.a()), texts(it.b())),
        Item::PathItem(it) => path(it.path()),
        Item::Shared(it) => format!("{} {}", it.early().is_some(), it.late().is_some()),
    }
}

const CASES: &[(&str, &str)] = &[
    ("let x = 1 - 2 * 3 + 4;", "x:=(+ (- 1 (* 2 3)) 4)"),
    ("let x: t = 1(2, 3)();", r#"x:t=1["2", "3"][]"#),
    ("let x = { a = 1, b = {}, };", "x:=a=1;b=;"),
    ("fn [a b];", r#"None Some("a b")"#),
    ("fn <t>;", r#"Some("t") None"#),
    ("fn <> [a];", r#"Some("") Some("a")"#),
    ("slice :2;", ":2"),
    ("slice 1:;", "1:"),
    ("slice 1:2;", "1:2"),
    ("set on, off / 7;", "1 07 ,off/7"),
    ("tags a, b, c;", "a|b c ;"),
    ("nest (1 (2 x 3) 4)", "1 2|x|3 4"),
    ("greedy x;", "x|"),
    ("greedy x y;", "x|y"),
    ("path a.b.c;", "(((a)b)c)"),
    ("either no;", "false true"),
    ("either yes;", "true false"),
];

fn main() {
    for (text, expected) in CASES {
        let tree = g::parse(text);
        let file = File::cast(tree.root()).expect(text);
        assert_eq!(Vec::from_iter(file.item().map(item)), [*expected]);
    }

    let tree = g::parse("slice 1:; let = 2; slice :3;");
    assert_eq!(File::cast(tree.root()), None);
    let healthy = tree.root().descendants().filter_map(Item::cast);
    assert_eq!(Vec::from_iter(healthy.map(item)), ["1:", ":3"]);

    // Whatever recovery makes of a damaged text, a view that exists has all its children.
    let whole = Vec::from_iter(CASES.iter().map(|case| case.0)).join(" ");
    for token in g::parse(&whole).tokens() {
        let (before, after) = (&whole[..token.span().start], &whole[token.span().end..]);
        for text in [format!("{before}{after}"), format!("{before} : {after}"), before.to_owned()] {
            let tree = g::parse(&text);
            assert_eq!(File::cast(tree.root()).is_some(), tree.errors().is_empty(), "{text}");
            tree.root().descendants().filter_map(Item::cast).for_each(|it| drop(item(it)));
            tree.root().descendants().filter_map(Expr::cast).for_each(|it| drop(expression(it)));
        }
    }

    let text = format!("nest {} x {}", "(1 ".repeat(100), "2)".repeat(100));
    let text = format!("{text} tags a{};", ", b".repeat(100_000));
    let tree = g::parse(&text);
    assert_eq!(tree.root().children().find_map(Nest::cast).unwrap().after().count(), 100);
    assert_eq!(tree.root().children().find_map(Tags::cast).unwrap().others().count(), 100_001);
    assert_eq!(size_of::<Binding<'_>>(), size_of::<g::Node<'_>>());
    println!("done");
}
