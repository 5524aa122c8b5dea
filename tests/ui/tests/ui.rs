//! Refresh the snapshots with `TRYBUILD=overwrite`.

#[test]
fn rustc_on_generated_modules() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/pass/*.rs");
    cases.compile_fail("tests/fail/*.rs");
}
