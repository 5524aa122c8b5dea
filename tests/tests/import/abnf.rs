use super::{ACCEPTED, REFUSED, check, check_refusal, import, lines_beyond};

#[test]
fn counts_ranges_case_and_the_core_rules() {
    let rules = r#"Line = 2*3digit SP word *1(%x2E.2E / %d33) 0<never> CRLF
word = "Get" / %s"Put"
WORD =/ %i"x" 2%b1100001-1100010"#;
    let grammar = check(
        &[("g.abnf", rules)],
        &[
            ("12 gET..\r\n", "(Line 1 2 (SP  ) (word gET) .. (CRLF (CR \r) (LF \n)))"),
            ("123 Xab!\r\n", ACCEPTED),
            ("1 Put\r\n", REFUSED),
            ("1234 Put\r\n", REFUSED),
            ("12 PUT\r\n", REFUSED),
            ("12 xaB\r\n", REFUSED),
        ],
    );
    assert_eq!(lines_beyond(&grammar), [""; 0]);
    assert!(!grammar.contains("ALPHA") && !grammar.contains("never"), "{grammar}");
}

#[test]
fn deep_groups_are_laid_out() {
    let rules = format!("s = {}\"c\"{}", "(\"a\" / \"b\" ".repeat(30), ")".repeat(30));
    check(&[("g.abnf", &rules)], &[("bba", ACCEPTED), ("bc", REFUSED)]);
}

#[test]
fn a_literal_does_not_hide_its_first_character() {
    let rules = "s = \"25\" \"x\" / DIGIT \"5y\" / 1*DIGIT";
    check(
        &[("g.abnf", rules)],
        &[("25x", ACCEPTED), ("25y", ACCEPTED), ("255", ACCEPTED), ("2x", REFUSED)],
    );
}

#[test]
fn text_from_an_rfc_is_told_by_its_look() {
    let pasted = "   list = 1#item   ; with commas

   item = 1*ALPHA /

Author                       Standards Track                    [Page 7]
\x0C
RFC 9999                         Lists                        March 2020

          <a number, see
           elsewhere>
";
    let files = [("lists.txt", pasted)];
    let grammar = check(&files, &[("a ,\tbc", ACCEPTED), ("", REFUSED)]);
    assert!(grammar.contains("// with commas") && !grammar.contains("Page"), "{grammar}");
    let messages = import(&files).stderr;
    assert!(messages.contains("read as ABNF") && messages.contains("lists.txt:9:11"), "{messages}");
}

#[test]
fn errors_name_what_is_wrong() {
    for (rules, words) in [
        ("s = 3*2\"a\"", "the least count"),
        ("s = %x5A-41", "no character"),
        ("s = 9999\"a\"", "too many parts"),
        ("s = 99999999999\"a\"", "too large"),
        ("s = (\"a\"", "expected `)`"),
    ] {
        check_refusal(&[("g.abnf", rules)], words, "g.abnf:1:");
    }
}
