// Three type errors, which rustc must trace to their rules and lines.

%token NUMBER = /[0-9]+/;

sum: u32 = first:term rest:("+" term)* => {
    let total: u32 = rest;
    first + total
};
term: u32 = n:NUMBER => { n }
          | "(" NUMBER ")";
