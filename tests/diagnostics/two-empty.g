S -> A | B | ε
A -> a | ε
B -> b
