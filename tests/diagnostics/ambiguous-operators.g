%token N = /[0-9]+/;
/// An expression.
expr = expr "+" expr | expr "*" expr | "-" expr | expr "!" | N;
