// Chains with values.

%start chain left nested;
%rewrite;
%left "+";
%right "^";
%prefix "-";

chain: u64 = a:chain ("+" | "^") b:chain => { a + b } | "-" a:chain => { a + 1 } | "x" => { 1 };
left: u64 = a:left "x" => { a + 1 } | "y" => { 0 };

// Each level of this one takes far more stack than most.
nested: [u64; 512] = "(" nested ")" | "x" => { [1; 512] };
