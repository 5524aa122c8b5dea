//! The library entry points.
