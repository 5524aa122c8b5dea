S -> a S a | b S b | a | b
