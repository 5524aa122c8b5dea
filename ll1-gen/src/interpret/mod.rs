//! Runs a plan without compiling it.
