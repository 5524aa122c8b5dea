// Much of SQLite's dialect, in the shape of its syntax diagrams, with no regard for LL(1).

%skip  SPACE  = /\s+/;
%token NAME   = /[A-Za-z_][A-Za-z0-9_]*/;
%token NUMBER = /[0-9]+(\.[0-9]+)?/;
%token STRING = /'[^']*'/;

script = statement ** ";";
statement = ("explain" ("query" "plan")?)?
    ( alter_table | analyze | attach | begin | commit | create_index | create_table | create_trigger
    | create_view | create_virtual_table | delete | detach | drop_index | drop_table | drop_trigger
    | drop_view | insert | pragma | reindex | release | rollback | savepoint | select | update
    | vacuum );

schema_name = NAME;
table_name = NAME;
column_name = NAME;
index_name = NAME;
alias = NAME;
columns = "(" column_name ++ "," ")";

alter_table = "alter" "table" (schema_name ".")? table_name
    ( "rename" "to" table_name | "rename" "column"? column_name "to" column_name
    | "add" "column"? column_def | "drop" "column"? column_name );
analyze = "analyze" (schema_name | schema_name "." table_name)?;
attach = "attach" "database"? expr "as" schema_name;
detach = "detach" "database"? schema_name;
begin = "begin" ("deferred" | "immediate" | "exclusive")? "transaction"?;
commit = ("commit" | "end") "transaction"?;
rollback = "rollback" "transaction"? ("to" "savepoint"? NAME)?;
savepoint = "savepoint" NAME;
release = "release" "savepoint"? NAME;
reindex = "reindex" ((schema_name ".")? table_name)?;
vacuum = "vacuum" schema_name? ("into" STRING)?;
pragma = "pragma" (schema_name ".")? NAME ("=" pragma_value | "(" pragma_value ")")?;
pragma_value = signed_number | NAME | STRING;
signed_number = ("+" | "-")? NUMBER;

if_not_exists = "if" "not" "exists";
create_index = "create" "unique"? "index" if_not_exists? (schema_name ".")? index_name
    "on" table_name "(" indexed_column ++ "," ")" ("where" expr)?;
indexed_column = expr ("asc" | "desc")?;
create_table = "create" ("temp" | "temporary")? "table" if_not_exists? (schema_name ".")? table_name
    ("as" select | "(" column_def ("," column_def)* ("," table_constraint)* ")" table_option ** ",");
table_option = "without" "rowid" | "strict";
column_def = column_name type_name? column_constraint*;
type_name = NAME+ ("(" signed_number ")" | "(" signed_number "," signed_number ")")?;
column_constraint = ("constraint" NAME)?
    ( "primary" "key" ("asc" | "desc")? conflict_clause? "autoincrement"?
    | "not" "null" conflict_clause? | "unique" conflict_clause? | "check" "(" expr ")"
    | "default" ("(" expr ")" | literal | signed_number) | "collate" NAME | foreign_key_clause
    | ("generated" "always")? "as" "(" expr ")" ("stored" | "virtual")? );
table_constraint = ("constraint" NAME)?
    ( ("primary" "key" | "unique") "(" indexed_column ++ "," ")" conflict_clause?
    | "check" "(" expr ")" | "foreign" "key" columns foreign_key_clause );
conflict_clause = "on" "conflict" resolution;
resolution = "rollback" | "abort" | "fail" | "ignore" | "replace";
foreign_key_clause = "references" table_name columns?
    ("on" ("delete" | "update") ("set" "null" | "set" "default" | "cascade" | "restrict" | "no" "action") | "match" NAME)*
    ("not"? "deferrable" ("initially" "deferred" | "initially" "immediate")?)?;
create_trigger = "create" ("temp" | "temporary")? "trigger" if_not_exists? (schema_name ".")? NAME
    ("before" | "after" | "instead" "of")? ("delete" | "insert" | "update" ("of" column_name ++ ",")?)
    "on" table_name ("for" "each" "row")? ("when" expr)?
    "begin" ((update | insert | delete | select) ";")+ "end";
create_view = "create" ("temp" | "temporary")? "view" if_not_exists? (schema_name ".")? NAME columns? "as" select;
create_virtual_table = "create" "virtual" "table" if_not_exists? (schema_name ".")? table_name
    "using" NAME ("(" expr ++ "," ")")?;
drop_index = "drop" "index" ("if" "exists")? (schema_name ".")? index_name;
drop_table = "drop" "table" ("if" "exists")? (schema_name ".")? table_name;
drop_trigger = "drop" "trigger" ("if" "exists")? (schema_name ".")? NAME;
drop_view = "drop" "view" ("if" "exists")? (schema_name ".")? NAME;

with_clause = "with" "recursive"? common_table ++ ",";
common_table = table_name columns? "as" ("not"? "materialized")? "(" select ")";
qualified_table = (schema_name ".")? table_name ("as" alias)? ("indexed" "by" index_name | "not" "indexed")?;
returning = "returning" result_column ++ ",";
delete = with_clause? "delete" "from" qualified_table ("where" expr)? returning?;
assignment = (column_name | columns) "=" expr;
update = with_clause? "update" ("or" resolution)? qualified_table "set" assignment ++ ","
    ("from" join_clause)? ("where" expr)? returning?;
insert = with_clause? ("replace" | "insert" ("or" resolution)?) "into" (schema_name ".")? table_name
    ("as" alias)? columns? (select upsert* | "default" "values") returning?;
upsert = "on" "conflict" ("(" indexed_column ++ "," ")" ("where" expr)?)?
    "do" ("nothing" | "update" "set" assignment ++ "," ("where" expr)?);

select = with_clause? select_core (compound_operator select_core)* order_by?
    ("limit" expr (("offset" | ",") expr)?)?;
compound_operator = "union" | "union" "all" | "intersect" | "except";
order_by = "order" "by" ordering_term ++ ",";
ordering_term = expr ("asc" | "desc")? ("nulls" "first" | "nulls" "last")?;
select_core = "select" ("distinct" | "all")? result_column ++ "," ("from" join_clause)? ("where" expr)?
        ("group" "by" expr ++ ",")? ("having" expr)? ("window" (NAME "as" window) ++ ",")?
    | "values" ("(" expr ++ "," ")") ++ ",";
result_column = expr ("as"? alias)? | "*" | table_name "." "*";
join_clause = table_or_subquery (join_operator table_or_subquery join_constraint?)*;
join_operator = "," | "natural"? (("left" | "right" | "full") "outer"? | "inner" | "cross")? "join";
join_constraint = "on" expr | "using" columns;
table_or_subquery = (schema_name ".")? table_name ("as"? alias)? ("indexed" "by" index_name | "not" "indexed")?
    | (schema_name ".")? NAME "(" expr ++ "," ")" ("as"? alias)?
    | "(" select ")" ("as"? alias)?
    | "(" join_clause ")";
window = "(" NAME? ("partition" "by" expr ++ ",")? order_by? frame? ")";
frame = ("range" | "rows" | "groups") ("between" bound "and" bound | bound)
    ("exclude" "no" "others" | "exclude" "current" "row" | "exclude" "group" | "exclude" "ties")?;
bound = "unbounded" "preceding" | "unbounded" "following" | "current" "row" | NUMBER "preceding" | NUMBER "following";

literal = NUMBER | STRING | "null" | "true" | "false" | "current_time" | "current_date";
expr = literal
    | "?"
    | ((schema_name ".")? table_name ".")? column_name
    | ("-" | "+" | "~" | "not") expr
    | expr ("||" | "*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "&" | "|" | "<" | "<=" | ">" | ">="
           | "=" | "==" | "!=" | "<>" | "and" | "or") expr
    | NAME "(" ("distinct"? expr ++ "," | "*")? ")" ("filter" "(" "where" expr ")")? ("over" (NAME | window))?
    | "(" expr ++ "," ")"
    | "cast" "(" expr "as" type_name ")"
    | expr "collate" NAME
    | expr ("like" | "glob") expr
    | expr ("isnull" | "notnull")
    | expr "is" expr
    | expr "in" ("(" (select | expr ++ ",")? ")" | (schema_name ".")? table_name)
    | "exists"? "(" select ")"
    | "case" expr? ("when" expr "then" expr)+ ("else" expr)? "end";
