#![deny(warnings)]

mod first {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

mod second {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

fn shareable(_: &(impl Send + Sync + Clone)) {}

fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    first::validate("[]")?;
    let tree = second::parse("[]");
    shareable(&tree);
    assert_eq!(tree.root().kind(), second::Rule::Value);
    Ok(())
}
