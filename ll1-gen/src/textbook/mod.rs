//! The classic top-down algorithms.
