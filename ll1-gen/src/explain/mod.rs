//! Turns the problems of a refused grammar into diagnostics, with examples and tried fixes.
