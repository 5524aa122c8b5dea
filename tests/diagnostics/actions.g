%token N = /[0-9]+/;
sum: u32 = a:sum "+" N => { a + 1 } | N => { 1 };
