"""`judge.py FOLDER COUNT` prints what CPython's parser finds in 0.py, 1.py and so on.

That is a refusal, or else the outline and the byte ranges of nodes. An empty line ends each answer.
"""

import ast
import itertools
import sys
import warnings

DEFINITIONS = {ast.ClassDef: "class", ast.FunctionDef: "def", ast.AsyncFunctionDef: "async def"}

RANGED = set(
    """Assert Assign Attribute BinOp Call Compare Delete Dict DictComp IfExp Lambda List ListComp
    MatchClass MatchMapping NamedExpr Raise Return Set SetComp Subscript UnaryOp Yield""".split()
)
ALIASES = {"AnnAssign": "Assign", "AugAssign": "Assign", "YieldFrom": "Yield"}


def signature(it):
    positional = it.posonlyargs + it.args
    required = len(positional) - len(it.defaults)
    parts = [arg.arg + "=" * (index >= required) for index, arg in enumerate(positional)]
    if it.posonlyargs:
        parts.insert(len(it.posonlyargs), "/")
    if it.vararg or it.kwonlyargs:
        parts.append("*" + (it.vararg.arg if it.vararg else ""))
    parts += [arg.arg + "=" * bool(value) for arg, value in zip(it.kwonlyargs, it.kw_defaults)]
    if it.kwarg:
        parts.append("**" + it.kwarg.arg)
    return ", ".join(parts)


def entry(node):
    if isinstance(node, (ast.Import, ast.ImportFrom)):
        names = "import " + ", ".join(it.name for it in node.names)
        if isinstance(node, ast.Import):
            return names
        return f"from {'.' * node.level}{node.module or ''} {names}"
    if type(node) in DEFINITIONS:
        parameters = "" if isinstance(node, ast.ClassDef) else f"({signature(node.args)})"
        return f"{DEFINITIONS[type(node)]} {node.name}{parameters}"


def describe(source, tree):
    starts = [0, 0, *itertools.accumulate(map(len, source.splitlines(keepends=True)))]
    ranges, pending = [], [(tree, 0)]
    while pending:
        node, depth = pending.pop()
        if text := entry(node):
            print(f"{node.lineno:5}  {'  ' * depth}{text}")
            depth += 1
        kind = ALIASES.get(type(node).__name__, type(node).__name__)
        # The grammar has no node of its own for a list of targets.
        if kind in RANGED and (kind != "List" or isinstance(node.ctx, ast.Load)):
            start = starts[node.lineno] + node.col_offset
            ranges.append((start, starts[node.end_lineno] + node.end_col_offset, kind))
        # Nor does it read a number in a pattern as an operation, or look into an f-string.
        if isinstance(node, ast.MatchValue) and not isinstance(node.value, ast.Attribute):
            continue
        if kind == "MatchMapping":
            node.keys = [key for key in node.keys if isinstance(key, ast.Attribute)]
        if kind != "JoinedStr":
            pending += reversed([(child, depth) for child in ast.iter_child_nodes(node)])
    for start, end, kind in sorted(ranges):
        print(f"{kind} {start}..{end}")


assert sys.version_info[:2] == (3, 11), sys.version
warnings.simplefilter("ignore")
sys.stdout.reconfigure(encoding="utf-8")
for index in range(int(sys.argv[2])):
    with open(f"{sys.argv[1]}/{index}.py", "rb") as file:
        source = file.read()
    try:
        tree = ast.parse(source.decode())
    except (SyntaxError, ValueError) as error:
        print("refused:", ascii(str(error)))
    else:
        print("accepted")
        describe(source, tree)
    print()
