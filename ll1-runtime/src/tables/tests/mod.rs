mod forecast;
mod machine;
mod shelf;
