// SQL as SQLite 3.40 reads it, with the names of its syntax diagrams. Where SQLite takes more than
// a diagram shows, or less, this follows SQLite.

%rewrite;       // four statements start with a `with_clause`, and five with `CREATE`
%lookahead *;   // `t.*` or `t.a`; `f() OVER w` or an alias `over`

%fragment LETTER   = /[A-Za-z_[^\x00-\x7F\x{FEFF}]]/;
%fragment ID_CHAR  = /[0-9$\x{FEFF}]|{LETTER}/;
// As in Tcl, the name of a parameter may go on with `::name` and `(index)`.
%fragment NAME_END = /({ID_CHAR}|::)*(\([^ \t-\r)]*\))?/;
%fragment DECIMAL  = /([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?/;

%skip  SPACE           = /[ \t\n\f\r][ \t-\r]*|\x{FEFF}/;
%skip  LINE_COMMENT    = /--[^\n]*/;
%skip  BLOCK_COMMENT   = /\/\*([^*]|\*+[^*\/])*(\*+\/|\**(?=$))/;
%token IDENTIFIER      = /{LETTER}{ID_CHAR}*|"([^"]|"")*"|`([^`]|``)*`|\[[^\]]*\]/;
%token STRING_LITERAL  = /'([^']|'')*'/;
%token NUMERIC_LITERAL = /{DECIMAL}(?!{ID_CHAR})|0[xX][[:xdigit:]]+/;
%token BLOB_LITERAL    = /[xX]'([[:xdigit:]]{2})*'/;
%token _BAD_BLOB       = /[xX]'[^']*'/;
%token BIND_PARAMETER  = /\?[0-9]*|([:@$](::)*{ID_CHAR}|#(\$|{LETTER})){NAME_END}/;

// These keywords are names too. Where both fit, SQLite takes the keyword without looking further,
// and the guards below do the same: `CREATE TABLE if (a)` is an error.
%soft "abort"i "action"i "after"i "always"i "analyze"i "asc"i "attach"i "before"i "begin"i "by"i
      "cascade"i "cast"i "column"i "conflict"i "current"i "current_date"i "current_time"i
      "current_timestamp"i "database"i "deferred"i "desc"i "detach"i "do"i "each"i "end"i
      "exclude"i "exclusive"i "explain"i "fail"i "filter"i "first"i "following"i "for"i
      "generated"i "glob"i "groups"i "if"i "ignore"i "immediate"i "initially"i "instead"i "key"i
      "last"i "like"i "match"i "materialized"i "no"i "nulls"i "of"i "offset"i "others"i "over"i
      "partition"i "plan"i "pragma"i "preceding"i "query"i "raise"i "range"i "recursive"i "regexp"i
      "reindex"i "release"i "rename"i "replace"i "restrict"i "rollback"i "row"i "rowid"i "rows"i
      "savepoint"i "strict"i "temp"i "temporary"i "ties"i "trigger"i "unbounded"i "vacuum"i "view"i
      "virtual"i "window"i "with"i "without"i;

%name IDENTIFIER "a name";
%name STRING_LITERAL "a string";
%name NUMERIC_LITERAL "a number";
%name _name "a name";
%name expr "an expression";
%name sql_stmt "a statement";

%left    "or"i;
%left    "and"i;
%prefix  "not"i;
%postfix #in #null_test;
%left    "=" "==" "<>" "!=" #is #like #between;
%left    "<" "<=" ">" ">=";
%left    "&" "|" "<<" ">>";
%left    "+" "-";
%left    "*" "/" "%";
%left    "||" "->" "->>";
%postfix #collate;
%prefix  "~" "+" "-";

sql_stmt_list = sql_stmt? (";" sql_stmt?)*;
sql_stmt      = ("explain"i ("query"i "plan"i)?)? body:_stmt;

_stmt = alter_table_stmt | analyze_stmt | attach_stmt | begin_stmt | commit_stmt
      | create_index_stmt | create_table_stmt | create_trigger_stmt | create_view_stmt
      | create_virtual_table_stmt | delete_stmt_limited | detach_stmt | drop_index_stmt
      | drop_table_stmt | drop_trigger_stmt | drop_view_stmt | insert_stmt | pragma_stmt
      | reindex_stmt | release_stmt | rollback_stmt | savepoint_stmt | select_stmt
      | update_stmt_limited | vacuum_stmt;

// Names

_name      = IDENTIFIER | STRING_LITERAL | "indexed"i | _join_word;
_join_word = "natural"i | "left"i | "right"i | "full"i | "outer"i | "inner"i | "cross"i;
/// A name in a place where a join or `INDEXED BY` could start instead.
_word      = IDENTIFIER | STRING_LITERAL;

/// A table or a view.
table_name       = (schema:_name ".")? name:_name;
/// An index, a trigger or a pragma.
object_name      = (schema:_name ".")? name:_name;
column_name_list = "(" names:_name ++ "," ")";

// Transactions and upkeep

begin_stmt     = "begin"i ("deferred"i | "immediate"i | "exclusive"i)? _transaction?;
commit_stmt    = ("commit"i | "end"i) _transaction?;
rollback_stmt  = "rollback"i _transaction? ("to"i _savepoint)?;
savepoint_stmt = "savepoint"i savepoint:_name;
release_stmt   = "release"i _savepoint;
_transaction   = "transaction"i _name?;
_savepoint     = ("savepoint"i | !"savepoint"i) savepoint:_name;

attach_stmt  = "attach"i _database file:expr "as"i schema:expr ("key"i key:expr)?;
detach_stmt  = "detach"i _database schema:expr;
_database    = "database"i | !"database"i;
analyze_stmt = "analyze"i object_name?;
reindex_stmt = "reindex"i object_name?;
vacuum_stmt  = "vacuum"i schema:_name? ("into"i file:expr)?;

pragma_stmt   = "pragma"i object_name (_equals pragma_value | "(" pragma_value ")")?;
pragma_value  = signed_number | _name | "on"i | "delete"i | "default"i;
signed_number = ("+" | "-")? NUMERIC_LITERAL;
_equals       = "=" | "==";

// Schemas

create_table_stmt = "create"i _temporary? "table"i _if_not_exists table_name
                    ( "(" column_def ++ "," ("," table_constraint (","? table_constraint)*)? ")"
                      table_options?
                    | "as"i select_stmt );
table_options     = ","? ("without"i "rowid"i | "strict"i) ++ ",";
_temporary        = "temp"i | "temporary"i;
_if_not_exists    = "if"i "not"i "exists"i | !"if"i;

column_def = name:_name type_name? column_constraint*;
type_name  = _word+ ("(" signed_number ("," signed_number)? ")")?;

// To SQLite, a constraint's name and its `DEFERRABLE` are constraints of their own.
column_constraint =
    "constraint"i name:_name
  | "primary"i "key"i ("asc"i | "desc"i)? conflict_clause? "autoincrement"i?
  | ("not"i? "null"i | "unique"i) conflict_clause?
  | "check"i "(" expr ")"
  | "default"i ( "(" expr ")" | ("+" | "-")? literal_value | "indexed"i
               | !("current_time"i | "current_date"i | "current_timestamp"i) IDENTIFIER )
  | "collate"i collation:_word
  | foreign_key_clause
  | _deferrable
  | ("generated"i "always"i)? "as"i "(" expr ")" (!"generated"i storage:IDENTIFIER)?;

table_constraint =
    "constraint"i name:_name
  | "primary"i "key"i "(" indexed_column ++ "," "autoincrement"i? ")" conflict_clause?
  | "unique"i "(" indexed_column ++ "," ")" conflict_clause?
  | "check"i "(" expr ")" conflict_clause?
  | "foreign"i "key"i column_name_list foreign_key_clause _deferrable?;

foreign_key_clause = "references"i foreign_table:_name column_name_list?
                     ("on"i ("delete"i | "update"i | "insert"i) _action | "match"i _name)*;
_action            = "set"i ("null"i | "default"i) | "cascade"i | "restrict"i | "no"i "action"i;
_deferrable        = "not"i? "deferrable"i ("initially"i ("deferred"i | "immediate"i))?;
conflict_clause    = "on"i "conflict"i _resolution;
_resolution        = "rollback"i | "abort"i | "fail"i | "ignore"i | "replace"i;

create_index_stmt = "create"i "unique"i? "index"i _if_not_exists object_name
                    "on"i table:_name "(" indexed_column ++ "," ")" _where?;
indexed_column    = expr _direction;

create_view_stmt = "create"i _temporary? "view"i _if_not_exists table_name column_name_list?
                   "as"i select_stmt;

// What a module takes is any tokens in balanced parentheses.
create_virtual_table_stmt = "create"i "virtual"i "table"i _if_not_exists table_name
                            "using"i module:_name ("(" module_argument ++ "," ")")?;
module_argument           = (~("(" | ")" | "," | _BAD_BLOB) | "(" module_argument ++ "," ")")*;

create_trigger_stmt = "create"i _temporary? "trigger"i _if_not_exists object_name
                      ("before"i | "after"i | "instead"i "of"i)?
                      ("delete"i | "insert"i | "update"i ("of"i columns:_name ++ ",")?)
                      "on"i table_name ("for"i "each"i "row"i)? ("when"i expr)?
                      "begin"i (steps:_trigger_step ";")+ "end"i;

// In a trigger, a table has no schema, alias or index, and nothing is returned.
_trigger_step = _update table:_name _set _from? _where?                     #update_stmt
              | _insert table:_name column_name_list? select_stmt _upserts? #trigger_insert_stmt
              | "delete"i "from"i table:_name _where?                       #delete_stmt
              | select_stmt;

alter_table_stmt = "alter"i "table"i table_name
                   ( "rename"i ("to"i new_name:_name | _column column:_name "to"i new_name:_name)
                   | "add"i _column column_def
                   | "drop"i _column column:_name );
_column          = "column"i | !"column"i;

drop_index_stmt   = "drop"i "index"i _if_exists object_name;
drop_table_stmt   = "drop"i "table"i _if_exists table_name;
drop_trigger_stmt = "drop"i "trigger"i _if_exists object_name;
drop_view_stmt    = "drop"i "view"i _if_exists table_name;
_if_exists        = "if"i "exists"i | !"if"i;

// Changes

insert_stmt = with_clause? _insert table_name ("as"i alias:_name)? column_name_list?
              (select_stmt _upserts? | "default"i "values"i) returning_clause?;
_insert     = ("replace"i | "insert"i ("or"i _resolution)?) "into"i;
_upserts    = upsert_clause+;

// Only the last one may go without a target.
upsert_clause = "on"i "conflict"i ("(" indexed_column ++ "," ")" _where? _do | _do !"on"i);
_do           = "do"i ("nothing"i | "update"i _set _where?);

update_stmt_limited = with_clause? _update qualified_table_name _set _from? _where?
                      returning_clause? _order_by? _limit?;
_update             = "update"i ("or"i _resolution)?;
_set                = "set"i ((columns:_name | column_name_list) _equals values:expr) ++ ",";

delete_stmt_limited = with_clause? "delete"i "from"i qualified_table_name _where?
                      returning_clause? _order_by? _limit?;

qualified_table_name = table_name ("as"i alias:_name)? _indexed_by?;
_indexed_by          = "indexed"i "by"i index:_name | "not"i "indexed"i;
returning_clause     = "returning"i result_column ++ ",";

// Queries

select_stmt       = with_clause? select_core ++ compound_operator _order_by? _limit?;
compound_operator = "union"i "all"i? | "intersect"i | "except"i;

with_clause             = "with"i ("recursive"i | !"recursive"i) common_table_expression ++ ",";
common_table_expression = name:_name column_name_list? "as"i ("not"i? "materialized"i)?
                          "(" select_stmt ")";

select_core = "select"i ("distinct"i | "all"i)? result_column ++ "," _from? _where?
              ("group"i "by"i groups:expr ++ ",")? ("having"i having:expr)?
              ("window"i _window_name "as"i window_defn ("," window:_name "as"i window_defn)*)?
            | "values"i ("(" values:expr ++ "," ")") ++ "," !("order"i | "limit"i);

result_column = expr (!("like"i | "glob"i | "regexp"i | "match"i) _alias)?
              | (_no_keyword table:_name ".")? "*";
_alias        = "as"i alias:_name | alias:_word;
_from         = "from"i join_clause;
_where        = "where"i condition:expr;
_order_by     = "order"i "by"i ordering_term ++ ",";
_limit        = "limit"i limits:expr (("offset"i | ",") limits:expr)?;
ordering_term = expr _direction;
_direction    = ("asc"i | "desc"i)? ("nulls"i ("first"i | "last"i))?;

// An `ON` after a table never starts an upsert.
join_clause     = table_or_subquery !"on"i
                  (join_operator table_or_subquery (join_constraint | !"on"i))*;
join_operator   = "," | (_join_word (_join_word _join_word?)?)? "join"i;
join_constraint = "on"i expr | "using"i column_name_list;

table_or_subquery = table_name (_alias? _indexed_by? | arguments _alias?)
                  | "(" (select_stmt | !"with"i join_clause) ")" _alias?;
/// Those of a table-valued function.
arguments         = "(" expr ** "," ")";

// Windows

filter_clause = "filter"i "(" _where ")";
over_clause   = "over"i (window_defn | _window_name);
_window_name  = !("filter"i | "indexed"i) window:_name;
window_defn   = "(" (!("partition"i | "range"i | "rows"i | "groups"i) base:_name)?
                ("partition"i "by"i expr ++ ",")? _order_by? frame_spec? ")";

frame_spec = ("range"i | "rows"i | "groups"i)
             ("between"i _bound<"preceding"i> "and"i _bound<"following"i> | _bound<"preceding"i>)
             ("exclude"i ("no"i "others"i | "current"i "row"i | "group"i | "ties"i))?;
_bound<Side> = "unbounded"i Side
             | "current"i "row"i
             | !("unbounded"i | "current"i) expr ("preceding"i | "following"i);

// Expressions

expr = left:expr op:( "or"i | "and"i | "=" | "==" | "<>" | "!=" | "<" | "<=" | ">" | ">="
                    | "&" | "|" | "<<" | ">>" | "+" | "-" | "*" | "/" | "%" | "||" | "->" | "->>" )
       right:expr                                                                  #binary
     | op:("not"i | "~" | "+" | "-") operand:expr                                  #unary
     | left:expr "is"i ("not"i | !"not"i) ("distinct"i "from"i)? right:expr        #is
     | operand:expr "not"i? ("like"i | "glob"i | "regexp"i | "match"i)
       pattern:expr ("escape"i escape:expr)?                                       #like
     | operand:expr "not"i? "between"i low:expr "and"i high:expr                   #between
     | operand:expr "not"i? "in"i
       ("(" (select_stmt | !"with"i items:expr ** ",") ")" | table_name arguments?) #in
     | operand:expr ("isnull"i | "notnull"i | "not"i "null"i)                      #null_test
     | operand:expr "collate"i collation:_word                                     #collate
     | "cast"i "(" operand:expr "as"i type_name? ")"                               #cast
     | "case"i base:expr? ("when"i when:expr "then"i then:expr)+
       ("else"i otherwise:expr)? "end"i                                            #case
     | "exists"i? "(" select_stmt ")"                                              #subquery
     | "(" !"with"i items:expr ++ "," ")"                                          #parenthesized
     | "raise"i "(" ("ignore"i | ("rollback"i | "abort"i | "fail"i) "," _name) ")" #raise_function
     | _no_keyword name:(IDENTIFIER | "indexed"i)
       "(" (("distinct"i | "all"i)? arguments:expr ** "," | "*") ")"
       filter_clause? over_clause?                                                 #function
     | _no_keyword (_name "." (_name ".")? _name | !STRING_LITERAL _name)          #column_name
     | BIND_PARAMETER                                                              #bind_parameter
     | literal_value;

_no_keyword   = !("cast"i | "raise"i | "current_time"i | "current_date"i | "current_timestamp"i);
literal_value = NUMERIC_LITERAL | STRING_LITERAL | BLOB_LITERAL | "null"i
              | "current_time"i | "current_date"i | "current_timestamp"i;
