//! The reader of the full form, and every stage after it.

#![no_main]

mod generate;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The first rule decides the form, so a text that has none of its own gets one.
    generate::check(&format!("{text}\nzz = \"a\";"));
});
