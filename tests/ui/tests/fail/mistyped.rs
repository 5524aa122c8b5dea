mod mistyped {
    include!(concat!(env!("OUT_DIR"), "/mistyped.rs"));
}

fn main() {}
