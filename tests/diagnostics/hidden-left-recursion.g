A -> B A x | y
B -> b | ε
