use super::edit::{Edit, Phrase};
use super::words::is_misspelling;

#[test]
fn a_short_keyword_allows_fewer_slips() {
    let near = [
        ("fi", "if"),
        ("IF", "if"),
        ("iff", "if"),
        ("en", "end"),
        ("endd", "end"),
        ("lokal", "local"),
        ("retrun", "return"),
    ];
    let far = [
        ("of", "if"),
        ("i", "if"),
        ("and", "end"),
        ("rteurn_", "return"),
        ("b", "a"),
        ("=<", "<="),
    ];
    assert!(near.iter().all(|(word, keyword)| is_misspelling(word, keyword)));
    assert!(!far.iter().any(|(word, keyword)| is_misspelling(word, keyword)));
}

#[test]
fn an_index_after_an_edit_leads_back_to_the_one_before() {
    let before = |edit: Edit| [1, 2, 3, 4, 5].map(|index| edit.original(index));
    assert_eq!(before(Edit::remove(2, 3)), [1, 5, 6, 7, 8]);
    assert_eq!(before(Edit::insert(2, Phrase::of(7).then(8))), [1, 2, 2, 2, 3]);
    assert_eq!(before(Edit::replace(2, Phrase::of(7).then(8))), [1, 2, 2, 3, 4]);
}
