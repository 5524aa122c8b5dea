"""Prints a line for each template in the arguments: what Jinja's own parser finds in it."""

import sys

from jinja2 import Environment, TemplateSyntaxError, nodes

KINDS = {
    nodes.Block: "block",
    nodes.Macro: "macro",
    nodes.Extends: "extends",
    nodes.Include: "include",
    nodes.Import: "import",
    nodes.FromImport: "import",
}


def variables(tree):
    names = list(tree.find_all(nodes.Name))
    assigned = {it.name for it in names if it.ctx != "load"}
    assigned |= {it.name for it in tree.find_all(nodes.Macro)}
    assigned |= {it.target for it in tree.find_all(nodes.Import)}
    for it in tree.find_all(nodes.FromImport):
        assigned |= {name if isinstance(name, str) else name[1] for name in it.names}
    # `trans` becomes a call of one of these.
    return sorted({it.name for it in names} - assigned - {"gettext", "ngettext"})


environment = Environment(extensions=["jinja2.ext.i18n"])
for path in sys.argv[1:]:
    with open(path, encoding="utf-8") as file:
        try:
            tree = environment.parse(file.read())
        except TemplateSyntaxError as error:
            print("refused:", ascii(error.message))
        else:
            outline = [f"{it.lineno} {KINDS[type(it)]}" for it in tree.find_all(tuple(KINDS))]
            print(*outline, *variables(tree))
