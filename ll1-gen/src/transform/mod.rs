//! Equivalent grammars.
