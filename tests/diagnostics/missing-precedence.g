%token N = /[0-9]+/;
%left "+";
expr = expr "+" expr | expr "*" expr | expr "-" expr | "-" expr | N;
