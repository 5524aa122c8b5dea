//! Prints a grammar so that it reads back the same.
