%token N = /[0-9]+/;
%left "+";
expr = expr "+" expr | neg | N;
neg = "-" expr;
