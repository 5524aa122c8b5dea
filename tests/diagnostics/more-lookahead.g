%lookahead 2;
s = "x" (a | b);
a = "p" "q" "r" "s";
b = "p" "q" "r" "t";
