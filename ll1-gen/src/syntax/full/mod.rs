//! Reads the full form.
