// The theme switch and the stepper. Text reaches the page only through `textContent`.
"use strict";

const byId = (id) => document.getElementById(id);
const CHARACTER = 9.1, NODE_HEIGHT = 24, LEVEL = 40, GAP = 10, MARGIN = 12;
// A tree that would have to shrink below this scale scrolls instead.
const LEAST_SCALE = 0.7, STACK_SHOWN = 200, PLAY_INTERVAL = 700;

byId("theme").addEventListener("click", () => {
  const style = document.documentElement.style;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : prefersDark;
  style.colorScheme = isDark ? "light" : "dark";
});

if (byId("run")) startStepper(JSON.parse(byId("run").textContent));

function startStepper({ nodes, steps }) {
  linkNodes(nodes);
  const last = steps.length - 1;
  let current = 0;
  let timer = null;

  function show(index) {
    current = Math.max(0, Math.min(last, index));
    const step = steps[current];
    byId("slider").value = current;
    byId("count").textContent = `Step ${current + 1} of ${steps.length}`;
    byId("action").textContent = step.action;
    byId("why").textContent = step.why ?? "";
    byId("status").className = step.end ?? "";
    for (const id of ["first", "back"]) byId(id).ariaDisabled = current === 0;
    for (const id of ["next", "last"]) byId(id).ariaDisabled = current === last;
    showInput(step.position);
    showStack(nodes, current);
    showTree(nodes, current, step.end === "good");
    showCell(step);
    if (current === last) pause();
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    byId("play").textContent = "Play";
  }

  function playOrPause() {
    if (timer) return pause();
    if (current === last) show(0);
    timer = setInterval(() => show(current + 1), PLAY_INTERVAL);
    byId("play").textContent = "Pause";
  }

  const goTo = (target) => () => {
    pause();
    show(target());
  };
  const buttons = {
    first: goTo(() => 0),
    back: goTo(() => current - 1),
    next: goTo(() => current + 1),
    last: goTo(() => last),
    play: playOrPause,
  };
  const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", End: "last", p: "play", P: "play" };
  for (const [id, act] of Object.entries(buttons)) byId(id).addEventListener("click", act);
  document.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    // Away from the stepper, Home and End go on scrolling the page.
    const { top, bottom } = byId("parse").getBoundingClientRect();
    if ((bottom < 0 || top > innerHeight) && ["Home", "End"].includes(event.key)) return;
    event.preventDefault();
    buttons[keys[event.key]]();
  });
  byId("slider").max = last;
  byId("slider").addEventListener("input", goTo(() => Number(byId("slider").value)));
  addEventListener("resize", () => show(current));
  show(0);
}

// Gives each node its parent, the step that takes it off the stack, and the first step that shows it.
function linkNodes(nodes) {
  const path = [];
  let step = 0;
  for (const node of nodes) {
    node.parent = path[node.depth - 1];
    node.born = node.parent ? node.parent.step + 1 : 0;
    node.step = node.kind === "empty" ? -1 : step++;
    const columns = [...node.label].reduce((sum, it) => sum + (it >= "\u2e80" ? 2 : 1), 0);
    node.width = columns * CHARACTER + 16;
    path[node.depth] = node;
  }
  // The step after which all of a node's subtree is off the stack.
  for (const node of nodes.toReversed()) {
    node.done ??= node.step;
    if (node.parent) node.parent.done ??= Math.max(node.done, node.parent.step);
  }
}

function showInput(position) {
  const tokens = [...byId("input").children];
  tokens.forEach((token, index) => {
    token.classList.toggle("read", index < position);
    token.classList.toggle("active", index === position);
  });
  reveal(tokens[position], byId("input"));
}

function showStack(nodes, step) {
  const waiting = nodes.filter((node) => node.born <= step && node.step >= step);
  const shown = waiting.slice(0, STACK_SHOWN);
  if (waiting.length > STACK_SHOWN) shown.push({ label: "…", kind: "" });
  const items = [...shown, { label: "$", kind: "t" }].map(({ label, kind }) =>
    Object.assign(document.createElement("li"), { className: kind, textContent: label }));
  items[0].classList.add("active");
  byId("stack").replaceChildren(...items);
}

function showCell({ row, token, production }) {
  const table = byId("table");
  table.querySelectorAll(".active, .picked").forEach((it) => it.classList.remove("active", "picked"));
  const line = byId(`row-${row}`);
  if (!line) return;
  const cell = line.querySelector(`[data-token="${token}"]`);
  const column = table.querySelector(`thead [data-token="${token}"]`);
  for (const part of [line.firstChild, cell, column]) part?.classList.add("active");
  cell?.querySelector(`[data-production="${production}"]`)?.classList.add("picked");
  reveal(cell ?? line.firstChild, table.firstElementChild);
}

// Sets `x` for nodes in preorder, each centred over its children, and gives the size of the whole.
function layOut(nodes) {
  for (const node of nodes) Object.assign(node, { below: 0, used: 0, leftX: null, rightX: null });
  for (const node of nodes.toReversed()) {
    node.room = Math.max(node.width + GAP, node.below);
    if (node.parent) node.parent.below += node.room;
  }
  for (const node of nodes) {
    const { parent } = node;
    node.left = parent ? parent.left + (parent.room - parent.below) / 2 + parent.used : MARGIN;
    if (parent) parent.used += node.room;
  }
  for (const node of nodes.toReversed()) {
    const middle = node.below ? (node.leftX + node.rightX) / 2 : node.left + node.room / 2;
    const reach = (node.width + GAP) / 2;
    node.x = Math.max(node.left + reach, Math.min(node.left + node.room - reach, middle));
    if (node.parent) Object.assign(node.parent, { leftX: node.x, rightX: node.parent.rightX ?? node.x });
  }
  const depth = nodes.reduce((most, node) => Math.max(most, node.depth), 0);
  return [nodes[0].room + 2 * MARGIN, depth * LEVEL + NODE_HEIGHT + 2 * MARGIN];
}

function showTree(nodes, step, isWhole) {
  const canvas = byId("canvas");
  const scaleFor = ([width, height]) =>
    Math.min(1.3, (canvas.offsetWidth - 2) / width, (canvas.offsetHeight - 2) / height);
  let shown = nodes.filter((node) => node.born <= step);
  // If the finished tree fits, each node appears where it will stay.
  let size = layOut(nodes);
  if (scaleFor(size) < LEAST_SCALE) size = layOut(shown);
  // Where room is short, subtrees that were finished before the last step fold into triangles.
  const folds = scaleFor(size) < LEAST_SCALE && !isWhole;
  const isFolded = (node) => folds && node?.kind.startsWith("n") && node.done < step - 1;
  if (folds) {
    shown = shown.filter((node) => !isFolded(node.parent));
    size = layOut(shown);
    size[1] += LEVEL / 2;
  }
  const scale = Math.max(LEAST_SCALE, scaleFor(size));

  const top = (node) => MARGIN + node.depth * LEVEL;
  const edges = shown.filter((node) => node.parent)
    .map((node) => `M${node.parent.x} ${top(node.parent) + NODE_HEIGHT}L${node.x} ${top(node)}`);
  const tree = byId("tree");
  tree.replaceChildren(svg("path", { d: edges.join("") }));
  for (const node of shown) {
    const state = node.step === step ? "active" : node.step > step ? "waiting" : "";
    const group = svg("g", { class: `${node.kind} ${state}`, transform: `translate(${node.x} ${top(node)})` });
    const corner = node.kind === "t" ? NODE_HEIGHT / 2 : 4;
    group.append(
      svg("rect", { x: -node.width / 2, width: node.width, height: NODE_HEIGHT, rx: corner }),
      Object.assign(svg("text", { y: NODE_HEIGHT / 2 }), { textContent: node.label }));
    if (isFolded(node)) group.append(svg("path", { class: "folded", d: `M0 ${NODE_HEIGHT}l12 14h-24z` }));
    tree.append(group);
  }
  setAttributes(tree, { viewBox: `0 0 ${size.join(" ")}`, width: size[0] * scale, height: size[1] * scale });
  reveal(tree.querySelector(".active") ?? tree.querySelector("g"), canvas);
}

function svg(name, attributes) {
  return setAttributes(document.createElementNS(byId("tree").namespaceURI, name), attributes);
}

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// Scrolls `box`, and never the page, so that `element` is well inside it.
function reveal(element, box) {
  if (!element) return;
  const inner = element.getBoundingClientRect(), outer = box.getBoundingClientRect();
  const shift = (start, size) => {
    const offset = inner[start] + inner[size] / 2 - outer[start] - outer[size] / 2;
    return Math.abs(offset) > outer[size] / 4 ? offset : 0;
  };
  box.scrollBy(shift("left", "width"), shift("top", "height"));
}
