use super::lines::{LineIndex, position};

#[test]
fn the_index_and_a_plain_count_give_the_same_positions() {
    let long_line = "é".repeat(300);
    for text in ["", "a\nb", "\u{feff}x\r\n\ny", &[&long_line, "\n", &long_line].concat()] {
        let index = LineIndex::new(text);
        for offset in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            let before = text[..offset].trim_start_matches('\u{feff}');
            let line = before.split('\n').count();
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            for found in [index.position(offset), position(text, offset)] {
                assert_eq!((found.line, found.column), (line, column), "{offset} of {text:?}");
            }
        }
    }
}
