s = "a";
t = "b";
%token X = "x";
%left "zz";
%mode m { %token Q = "q" pop; }
u<T> = T;
