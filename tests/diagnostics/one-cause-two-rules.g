block = stmt*;
stmt = "let" expr | expr;
expr = term ("-" term)*;
term = "-" term | atom ("(" ")")*;
atom = "n" | "(" expr ")";
