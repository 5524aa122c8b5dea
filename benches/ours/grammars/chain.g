// Two rules make nodes of one kind, so an accessor tells them apart by their first tokens.

%rewrite;

chain   = left:chain "+" right:operand #link | "1";
operand = "(" chain ")" #link | "2";
