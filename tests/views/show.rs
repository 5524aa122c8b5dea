// Prints where the children of each accessor start, whatever type it gives.

use std::fmt::Debug;

struct Given<T>(T);

trait Many {
    fn debug(&self) -> String;
}

impl<T: Iterator<Item: Debug> + Clone> Many for Given<T> {
    fn debug(&self) -> String {
        format!("{:?}", Vec::from_iter(self.0.clone()))
    }
}

// Method calls reach this one only if the other does not apply.
trait Single {
    fn debug(&self) -> String;
}

impl<T: Debug> Single for &Given<T> {
    fn debug(&self) -> String {
        format!("{:?}", self.0)
    }
}

fn print(text: &str, label: &str, debug: String) {
    let starts = debug.split('@').skip(1).map(|span| span.split('.').next().unwrap());
    println!("{text} {label} [{}]", Vec::from_iter(starts).join(", "));
}

macro_rules! show {
    ($view:ident, $texts:expr, $($label:ident)*) => {
        for text in $texts {
            let tree = g::parse(text);
            let _view = tree.root().children().find_map(g::ast::$view::cast).expect(text);
            $(print(text, stringify!($label), (&Given(_view.$label())).debug());)*
        }
    };
}
