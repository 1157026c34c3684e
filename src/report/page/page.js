"use strict";
const { report, summary, components, sequents } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const STATUSES = ["refuted", "unknown", "vacuous", "assuming", "proved"];
const FAULTS = ["contradictory-axioms", "contradictory-invariants", "magic-action", "partial-action",
  "invariant-violation", "ill-defined", "unmatched-trace", "no-progress"];

// `append` takes strings as text, never as markup.
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const statusOf = (entry) => entry.vacuous ? "vacuous" : entry.assumes.length ? "assuming" : entry.verdict;
const place = ({ file, line }) => `${file}:${line}`;
const joined = (bindings) => bindings.map((binding) => `${binding.name} = ${binding.value}`).join(", ");
const section = (title, ...content) => content.length ? [make("h3", "", title), ...content] : [];
const formulas = (texts) => texts.map((text) => make("div", "formula", text));
const labelled = (rows) =>
  make("table", "", ...rows.map(([label, text]) => make("tr", "", make("td", "label", label), make("td", "formula", text))));

function values(title, example) {
  if (!example) return [];
  const groups = ["sets", "constants", "before", "parameters", "after", "chosen"].filter((group) => example[group].length);
  const rows = groups.map((group) => [group, joined(example[group])]);
  if (example.false_part) rows.push(["false part", example.false_part]);
  if (example.unchecked.length) rows.push(["unchecked", example.unchecked.join(", ")]);
  return rows.length ? section(title, labelled(rows)) : [];
}

function trace(steps, cycle = steps.length) {
  if (!steps.length) return [];
  const head = make("tr", "", ...["Step", ...steps[0].state.map((binding) => binding.name)].map((name) => make("th", "", name)));
  const rows = steps.map((step, index) => {
    const call = (index >= cycle ? "↻ " : "") + step.event + (step.parameters.length ? `(${joined(step.parameters)})` : "");
    const cell = (binding, at) => {
      const changed = index > 0 && steps[index - 1].state[at].value !== binding.value;
      return make("td", changed ? "formula changed" : "formula", binding.value);
    };
    return make("tr", "", make("td", "", call), ...step.state.map(cell));
  });
  return section("Trace", make("div", "scroll", make("table", "trace", head, ...rows)));
}

function diagnosis(found) {
  if (!found) return [];
  const cause = found.reachable
    ? "The model is wrong: this trace breaks the invariant."
    : `A search of ${found.states_searched} states reached no such step, so the invariant may be too weak.`;
  return [...section("Cause", cause), ...trace(found.trace), ...section("Try adding", ...formulas(found.proposals))];
}

function sequent(entry, index) {
  const own = sequents[index];
  const goal = labelled([...(own ? own.local : []), ["⊢", entry.goal]]);
  if (!own || !own.depth) return [goal];
  const shared = components.find((component) => component.name === entry.component).hypotheses.slice(0, own.depth);
  return [make("details", "", make("summary", "", `${own.depth} axioms and invariants`), labelled(shared)), goal];
}

function show({ entry, index, row }) {
  document.querySelector("tr.open")?.classList.remove("open");
  row.classList.add("open");
  byId("detail").replaceChildren(
    make("h2", "", make("span", statusOf(entry), entry.verdict), ` ${entry.component}/${entry.name}`),
    ...section("Source", labelled([[place(entry.place), sequents[index]?.source ?? ""]])),
    ...section("Sequent", ...sequent(entry, index)),
    ...section("Witnesses", ...formulas(entry.witnesses ?? [])),
    ...section("Assumes", ...formulas(entry.assumes)),
    ...section("Why it is unknown", ...(entry.reason ? [entry.reason, ...formulas([entry.open ?? ""])] : [])),
    ...values("Counterexample", entry.counterexample),
    ...values("Candidate counterexample", entry.candidate),
    ...diagnosis(entry.diagnosis),
  );
}

const items = report.obligations.map((entry, index) => {
  const name = `${entry.component}/${entry.name}`;
  const row = make("tr", "", make("td", statusOf(entry), statusOf(entry)), make("td", "", name), make("td", "label", entry.strategy ?? ""));
  const item = { entry, index, row, name: name.toLowerCase() };
  row.tabIndex = 0;
  row.onclick = row.onfocus = () => show(item);
  return item;
}).sort((a, b) => STATUSES.indexOf(statusOf(a.entry)) - STATUSES.indexOf(statusOf(b.entry)));

function filter() {
  const [text, status] = [byId("search").value.toLowerCase(), byId("verdict").value];
  const kept = items.filter((item) => item.name.includes(text) && (!status || statusOf(item.entry) === status));
  const rows = document.createDocumentFragment();
  for (const item of kept) rows.append(item.row);
  byId("rows").replaceChildren(rows);
  byId("count").textContent = `${kept.length} of ${items.length}`;
}

// Each component stands to the right of all that it refines, extends, sees or is linked to.
function graph() {
  const width = Math.max(90, ...components.map((component) => 16 + 7 * component.name.length));
  const [nodes, filled, edges, boxes] = [new Map(), [], [], []];
  const KINDS = ["refines", "sees", "linked"];
  const locate = (component) => {
    if (nodes.has(component.name)) return nodes.get(component.name);
    // Links may form a cycle, which this placeholder ends.
    nodes.set(component.name, { column: -1 });
    const parents = KINDS.flatMap((kind) => component[kind]).map((name) => components.find((other) => other.name === name));
    const column = Math.max(-1, ...parents.map((parent) => locate(parent).column)) + 1;
    filled[column] = (filled[column] ?? 0) + 1;
    nodes.set(component.name, { column, x: 2 + column * (width + 40), y: filled[column] * 48 - 44 });
    return nodes.get(component.name);
  };
  components.forEach(locate);
  for (const component of components) {
    const { x, y } = nodes.get(component.name);
    for (const kind of KINDS) {
      for (const from of component[kind].map((name) => nodes.get(name))) {
        edges.push(shape("path", { class: kind, d: `M${from.x + width} ${from.y + 19} C${x - 20} ${from.y + 19} ${x - 30} ${y + 19} ${x} ${y + 19}` }));
      }
    }
    const own = report.obligations.filter((entry) => entry.component === component.name);
    const magic = report.findings.some((finding) => finding.component === component.name && FAULTS.includes(finding.kind));
    const status = magic ? "refuted" : STATUSES.find((wanted) => own.some((entry) => statusOf(entry) === wanted)) ?? "proved";
    const proved = own.filter((entry) => entry.verdict === "proved").length;
    const box = shape("g", { class: status },
      shape("rect", { x, y, width, height: 38, rx: component.machine ? 3 : 16 }),
      shape("text", { x: x + width / 2, y: y + 16 }, component.name),
      shape("text", { x: x + width / 2, y: y + 31 }, magic ? "Magic" : `${proved} of ${own.length}`));
    box.onclick = () => { byId("search").value = `${component.name}/`; filter(); };
    boxes.push(box);
  }
  return shape("svg", { width: filled.length * (width + 40), height: 48 * Math.max(0, ...filled) }, ...edges, ...boxes);
}

byId("summary").textContent = summary;
byId("graph").append(graph());
byId("findings").append(...report.findings.map((finding) => make("details", "",
  make("summary", "", make("span", FAULTS.includes(finding.kind) ? "refuted" : "unknown", finding.kind),
    ` ${finding.component} ${finding.element}: ${finding.message}`),
  ...formulas(finding.labels ?? []), ...values("Values", finding.example), ...trace(finding.trace, finding.cycle))));
byId("search").oninput = byId("verdict").onchange = filter;
filter();
if (items.length) show(items[0]);
