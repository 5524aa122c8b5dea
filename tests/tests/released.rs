//! Modules that a release generated go on working with today's runtime. Between them they use each
//! feature of grammars. Never generate them again.

use std::collections::HashMap;

use ll1_runtime::Span;

macro_rules! released {
    ($($name:ident)*) => {$(
        mod $name {
            include!(concat!("../released/0.1.0/", stringify!($name), ".rs"));
        }
    )*};
}

released!(blocks lists statements strings values);

#[allow(dead_code)]
struct Call<'src> {
    name: (&'src str, Span),
    kind: Option<&'src str>,
    arguments: Vec<f64>,
    span: Span,
    note: &'static str,
}

#[test]
fn trees() {
    assert_eq!(lists::parse_mutual("010").root().descendants().count(), 9);
    assert_eq!(lists::parse_chain("-x^x! + x").root().children().next().unwrap().text(), "-x^x!");
    assert_eq!(strings::parse("UPPER of \"a ${ :of }\"").errors(), []);
    assert_eq!(blocks::validate("a b", blocks::tokenize("a b")), Ok(()));

    let tree = strings::parse(":é");
    let pair = tree.root().children().find_map(strings::ast::Pair::cast).unwrap();
    assert_eq!((pair.left(), pair.right().map(|name| name.text())), (None, Some("é")));
}

#[test]
fn errors() {
    let errors = statements::validate("let a = ; /* b */ f(1;").unwrap_err();
    assert_eq!(errors.iter().map(|error| error.span().start).collect::<Vec<_>>(), [8, 21]);
}

#[test]
fn values() {
    let value = values::parse("2 ^ (* three *) 3 - -3!", &HashMap::new(), &mut Vec::new());
    assert_eq!(value, Ok(14.0));
}
