//! Modules that a procedural macro generated.

mod tree {
    ll1_macro_tests::parser!(r#"list = "[" list* "]";"#);
}

mod values {
    ll1_macro_tests::parser!(
        r#"%token N = /[0-9]+/; n: (u8, &str) = n:N =>? { Ok((n.parse::<u8>()? + super::ONE, n)) };"#
    );
}

const ONE: u8 = 1;

#[test]
fn they_parse() {
    assert_eq!(tree::parse("[[][]]").root().children().count(), 2);
    assert_eq!(values::parse("12"), Ok((13, "12")));
    assert!(tree::GRAMMAR.starts_with("list") && values::GRAMMAR.starts_with("%token"));
}
