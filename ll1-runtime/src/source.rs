//! This crate's own text, from which `ll1-gen --standalone` makes its copy.
//! A generator may be older than its runtime, so this stays as `v1` does.

macro_rules! sources {
    ($($folder:ident: $($file:ident)*;)* => $($top:ident)*) => {
        /// The text of each module that is a file, by its path. This one and the tests are left out.
        pub const FILES: &[(&str, &str)] = &[
            $($((
                concat!(stringify!($folder), "::", stringify!($file)),
                include_str!(concat!(stringify!($folder), "/", stringify!($file), ".rs")),
            ),)*)*
            $((stringify!($top), include_str!(concat!(stringify!($top), ".rs"))),)*
        ];

        /// The name and the text of each top-level module, for generators that know no folders.
        pub const MODULES: &[(&str, &str)] = &[
            $((
                stringify!($folder),
                concat!("use super::*;\n", $(
                    "pub(super) mod ", stringify!($file), " {\n",
                    include_str!(concat!(stringify!($folder), "/", stringify!($file), ".rs")),
                    "}\n",
                )*),
            ),)*
            $((stringify!($top), include_str!(concat!(stringify!($top), ".rs"))),)*
        ];
    };
}

pub const ROOT: &str = include_str!("lib.rs");

sources! {
    text: cause error lines render repair span;
    lex: allowed closers contest dead_ends delimited described dictionary info input keywords kind layout memo scan source stacks token tokenizer tokens trailing;
    tree: builder mode neighbours node shape sink store view walk whole;
    tables: allow code forecast graph guesses history machine outlook pairs profile reading scout shelf shortest stack steering undecided;
    descend: chain forecasting guided language lists parser preview scouting steer values;
    recover: blame blocks describe driver edit editing extensions follower indentation lexical nesting phrases recorder resume search singles slot spelling states trial window words;
    => completion entry options v1
}
