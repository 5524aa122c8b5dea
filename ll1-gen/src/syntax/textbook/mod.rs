//! Reads the textbook form.
