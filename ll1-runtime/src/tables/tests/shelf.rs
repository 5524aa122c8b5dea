extern crate std;

use super::super::shelf::{Berth, Shelf};

#[test]
fn it_keeps_the_first_value_of_a_key_until_it_is_full() {
    let shelf: &Shelf = &Shelf::<[Berth; 8]>::empty();
    let mut writer = shelf.writer().unwrap();
    assert!(shelf.writer().is_none());
    let id = writer.insert([1, 0], 10).unwrap();
    assert_eq!(writer.insert([1, 0], 11), Some(id));
    assert_eq!((shelf.key(id), shelf.get([1, 0]), shelf.get([1, 1])), ([1, 0], Some(10), None));

    assert_eq!((2..20).filter_map(|key| writer.insert([key, key], key)).count(), 5);
    drop(writer);
    assert!(shelf.writer().is_none());
    assert_eq!((shelf.get([6, 6]), shelf.get([7, 7])), (Some(6), None));
}

#[test]
fn threads_see_an_entry_whole_or_not_at_all() {
    static SHELF: Shelf<[Berth; 4096]> = Shelf::empty();
    let shelf: &Shelf = &SHELF;
    let fill = || {
        for number in 1..2000 {
            let key = [number, !number];
            while shelf.get(key).is_none() {
                shelf.writer().and_then(|mut writer| writer.insert(key, 3 * number));
            }
            assert_eq!(shelf.get(key), Some(3 * number));
        }
    };
    std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(fill))));
}
