//! The reader of ANTLR, and the translation.

#![no_main]

mod import;

libfuzzer_sys::fuzz_target!(|text: &str| import::check(text, ll1_gen_import::Notation::Antlr));
