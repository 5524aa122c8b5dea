//! A brute-force recogniser that shares nothing with the generator.
