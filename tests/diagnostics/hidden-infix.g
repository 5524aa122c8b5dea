%token N = /[0-9]+/;
%left "+";
expr = sum | N;
sum = expr "+" expr;
