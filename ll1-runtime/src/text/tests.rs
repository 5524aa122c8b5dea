use super::alloc::string::String;
use super::lines::{LineIndex, Position, position};

fn texts() -> [String; 6] {
    let long_line = "é🙂x".repeat(100);
    let long = [&long_line, "\r\n", &long_line, "\r", &long_line].concat();
    [
        "".into(),
        "a\nb".into(),
        "\u{feff}x\r\n\ny".into(),
        "a\r\rb\r".into(),
        "\r\n".repeat(200),
        long,
    ]
}

#[test]
fn the_index_and_a_plain_count_give_the_same_positions() {
    for text in texts() {
        let index = LineIndex::new(&text);
        for offset in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            let marked = [&text[..offset], "|", &text[offset..]].concat();
            let marked = marked.replace("\r|\n", "x|").replace("\r\n", "\n").replace('\r', "\n");
            let before = marked.split('|').next().unwrap().trim_start_matches('\u{feff}');
            let (line, last) = (before.split('\n').count(), before.rsplit('\n').next().unwrap());
            for found in [index.position(offset), position(&text, offset)] {
                assert_eq!(
                    found,
                    Position::new(line, last.chars().count() + 1),
                    "{offset} of {text:?}"
                );
            }
            assert_eq!(
                index.utf16_position(offset),
                Position::new(line, last.encode_utf16().count() + 1)
            );
        }
    }
}

#[test]
fn a_position_leads_back_to_its_offset() {
    for text in texts() {
        let (index, first) =
            (LineIndex::new(&text), text.len() - text.trim_start_matches('\u{feff}').len());
        let is_place = |&at: &usize| {
            text.is_char_boundary(at)
                && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
        };
        for offset in (first..=text.len()).filter(is_place) {
            assert_eq!(index.offset(index.position(offset)), offset, "{text:?}");
            assert_eq!(index.utf16_offset(index.utf16_position(offset)), offset, "{text:?}");
        }
    }
}

#[test]
fn a_position_that_is_not_there_gives_the_nearest() {
    let index = LineIndex::new("🙂a\r\nb");
    let offset = |line, column| index.utf16_offset(Position::new(line, column));
    assert_eq!(
        [offset(0, 0), offset(1, 2), offset(1, 3), offset(1, usize::MAX), offset(9, 1)],
        [0, 0, 4, 5, 8]
    );
}
