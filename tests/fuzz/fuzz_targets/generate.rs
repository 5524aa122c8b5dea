//! What must hold for any text that is given as a grammar.

pub fn check(grammar: &str) {
    match ll1_gen::generate(grammar) {
        Ok(module) => assert!(module.contains("pub fn parse")),
        Err(refusal) => assert!(refusal.has_errors() && !refusal.to_string().is_empty()),
    }
}
