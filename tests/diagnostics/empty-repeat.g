s = item* "end";
item = "a"? "b"?;
