// Reads paths, one a line, and prints a line for each: what acorn makes of the file.
// That is "refused", or the outline and the nodes with their spans in bytes, all joined by `|`.

const acorn = require("acorn");
const fs = require("fs");

const SORTS = [
  [/^(Binary|Logical)Expression$/, "Binary"],
  [/^(Array|Object|Assignment)(Expression|Pattern)$/, "$1"],
  [/^(Unary|Update|Await|Yield|Conditional|Sequence|Call|Member|New)Expression$/, "$1"],
  [/^(ArrowFunction|TaggedTemplate|Parenthesized|Class)Expression$/, "$1"],
  [/^(Function|Class|Variable)Declaration$/, "$1Declaration"],
  [/^TemplateLiteral$/, "Template"],
  [/^(\w+Statement)$/, "$1"],
];

const sorts = new Map();
function sortOf(type) {
  if (!sorts.has(type)) {
    const found = SORTS.find(([pattern]) => pattern.test(type));
    sorts.set(type, found && type.replace(...found));
  }
  return sorts.get(type);
}

const isMethod = (node) =>
  node.type === "MethodDefinition" || (node.type === "Property" && (node.method || node.kind !== "init"));

// The kind of a node's entry in the outline, if it has one.
function entryOf(node, parent) {
  if (parent.source === node && parent.type !== "ImportExpression") return "import";
  if (isMethod(node)) return "method";
  const kind = /^(?:Arrow)?(Function|Class)(Declaration|Expression)$/.exec(node.type);
  const isHeld =
    (parent.type === "VariableDeclarator" && parent.id.type === "Identifier") ||
    (parent.type === "Property" && parent.value === node && !isMethod(parent));
  return kind && (node.id || isHeld) && kind[1].toLowerCase();
}

function summary(text, sourceType) {
  let program;
  try {
    program = acorn.parse(text, { ecmaVersion: 2020, sourceType, preserveParens: true });
  } catch (error) {
    if (error instanceof SyntaxError) return "refused";
    throw error;
  }
  const bytes = new Uint32Array(text.length + 1);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    bytes[i + 1] = bytes[i] + (unit < 0x80 ? 1 : unit < 0x800 || unit >> 11 === 0x1b ? 2 : 3);
  }
  const entries = [];
  const nodes = [];
  const pending = [[program, {}]];
  while (pending.length) {
    const [node, parent] = pending.pop();
    const [entry, sort] = [entryOf(node, parent), node.regex ? "Regex" : sortOf(node.type)];
    if (entry) entries.push([node.start, entry]);
    if (sort) nodes.push(`${bytes[node.start]}..${bytes[node.end]} ${sort}`);
    for (const part of Object.values(node).flat()) {
      if (part instanceof acorn.Node) pending.push([part, node]);
    }
  }
  const outline = entries.sort((a, b) => a[0] - b[0]).map(([, entry]) => entry);
  return [outline.join(" "), ...nodes].join("|");
}

for (const path of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) {
  const sourceType = /\.(mjs|module\.js)$/.test(path) ? "module" : "script";
  console.log(summary(fs.readFileSync(path, "utf8"), sourceType));
}
