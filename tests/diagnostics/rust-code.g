a: u8 = "x" => 1 + 2 | "y" { 3 };
b: Vec<u8 = "x";
%use std::{a, b
%param x: ;
