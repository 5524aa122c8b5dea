s = a? "x" | b;
a = "y"*;
b = "z" b;
