"""Reads texts that end in NUL, and prints SQLite's verdict on the syntax of each.

Statements are prepared by the library behind `sqlite3`, and never run. The verdict is `accepted`,
`refused` or, if SQLite stops reading for another reason, `unknown`; then comes SQLite's message.
"""

import ctypes
import re
import sys
from ctypes import byref, c_char_p, c_int, c_void_p

SYNTAX_ERROR = re.compile(
    rb"""near\ ".*":\ syntax\ error | incomplete\ input | unrecognized\ token
    # Mistakes of form that have a message of their own.
    | syntax\ error\ after\ column\ name | unknown\ table\ option | unknown\ join\ type
    | a\ JOIN\ clause\ is\ required | .*\ clause\ should\ come\ after
    | qualified\ table\ names\ are\ not\ allowed | the\ .*\ clause\ is\ not\ allowed\ on
    | cannot\ use\ RETURNING\ in\ a\ trigger""",
    re.VERBOSE | re.DOTALL,
)
MISSING_TABLE = re.compile(rb"no such table: (?:main\.)?(.*)", re.DOTALL)
SQLITE_IGNORE = 2

sqlite = ctypes.CDLL("libsqlite3.so.0")
sqlite.sqlite3_errmsg.restype = c_char_p
# A statement that the authorizer ignores is parsed, but has no effect and few other checks.
ignore = ctypes.CFUNCTYPE(c_int)(lambda: SQLITE_IGNORE)


def prepare(text, setup):
    """The message for the first statement, if it has an error, and the text after it."""
    db, statement, rest = c_void_p(), c_void_p(), c_char_p()
    sqlite.sqlite3_open(b":memory:", byref(db))
    if setup:
        sqlite.sqlite3_exec(db, setup, None, None, None)
    sqlite.sqlite3_set_authorizer(db, ignore, None)
    failed = sqlite.sqlite3_prepare_v2(db, text, -1, byref(statement), byref(rest))
    message = sqlite.sqlite3_errmsg(db) if failed else b""
    sqlite.sqlite3_finalize(statement)
    sqlite.sqlite3_close(db)
    return message, rest.value


def prepare_with_table(text):
    """SQLite reads no further in a trigger or an `ALTER TABLE` if its table is missing."""
    message, rest = prepare(text, None)
    if missing := MISSING_TABLE.match(message):
        name = missing[1].replace(b'"', b'""')
        message, rest = prepare(text, b'CREATE TABLE "%s" (_)' % name)
        if message.startswith(b"cannot create INSTEAD OF"):
            message, rest = prepare(text, b'CREATE VIEW "%s" AS SELECT 1' % name)
    return message, rest


def was_read_whole(statement):
    """Whether SQLite gets as far as a bad token in place of the closing `;`."""
    statement = statement.removesuffix(b";") + b"\n"
    message, _ = prepare_with_table(statement + b"^")
    return sqlite.sqlite3_complete(statement + b";") and message == b'unrecognized token: "^"'


def verdict(text):
    while text:
        message, rest = prepare_with_table(text)
        if SYNTAX_ERROR.match(message):
            return "refused", message
        if message and not was_read_whole(text[: len(text) - len(rest)]):
            return "unknown", message
        text = rest
    return "accepted", b""


for text in sys.stdin.buffer.read().split(b"\0")[:-1]:
    print(*verdict(text))
