// The panel that says everything about the selected node.

const ROWS_AT_A_TIME = 40;

/** Links to nodes, some at a time. `lead` gives what stands before a node's name. */
async function nodeList(store, nodes, lead = () => null) {
  const list = element("div", { className: "nodes" });
  const extend = async (start) => {
    const page = nodes.slice(start, start + ROWS_AT_A_TIME);
    await store.load(page);
    list.append(...page.map((node) => nodeLink(node, lead(node))));
    const left = nodes.length - start - page.length;
    if (!left) return;
    const more = element("button", { className: "more" }, `${grouped(left)} more`);
    more.onclick = () => {
      more.remove();
      extend(start + page.length);
    };
    list.append(more);
  };
  await extend(0);
  return list;
}

function nodeLink(node, lead) {
  const link = element("a", { href: `#n${node.number}` },
    lead,
    element("b", { className: "name" }, node.name),
    element("span", { className: "term" }, termOf(node)),
    element("span", { className: "value" }, briefValue(node)));
  link.dataset.node = `n${node.number}`;
  return coloured(link, node.rule);
}

function factList(facts) {
  const rows = facts.flatMap(([name, value, isSource]) => [
    element("dt", {}, name),
    element("dd", {}, isSource ? element("code", {}, value) : typeset(value, { display: false })),
  ]);
  return rows.length ? element("dl", { className: "facts" }, ...rows) : null;
}

/** A sentence from the table of rules, which writes a_i for a subscript and u^b for a power. */
function sentence(words) {
  const parts = words.replaceAll("sum alpha", "∑ α").split(/([_^]\w)/);
  return element("p", {}, ...parts.map((part, i) => (i % 2 ? element(part[0] === "_" ? "sub" : "sup", {}, part[1]) : part)));
}

function copyButton(title, text) {
  const button = element("button", {}, title);
  button.onclick = async () => {
    button.textContent = (await copyText(text)) ? "Copied" : "Not allowed";
    setTimeout(() => (button.textContent = title), 1200);
  };
  return button;
}

function section(id, title, ...content) {
  return element("section", { id }, element("h3", {}, title), ...content);
}

async function describeNode(store, node) {
  const { details, rule } = node;
  const coefficient = (parent, child) => {
    const latex = coefficientOf(parent, child);
    return latex && element("span", { className: latex.includes("\\sum") ? "lead long" : "lead" }, typeset(latex, { digits: 13 }));
  };
  const [children, parents] = await Promise.all([
    nodeList(store, node.children, (child) => coefficient(node, child)),
    nodeList(store, node.parents, (parent) => coefficient(parent, node)),
  ]);
  const absent = node.edges.length - node.children.length;
  const character = store.about.characters[details.character];
  return coloured(element("div", {},
    element("h2", {}, node.name, element("span", { className: "rule" }, rule.name)),
    element("div", { id: "term", className: "display" },
      details.summand ? typeset(details.latex) : element("code", {}, shortened(details.label, 600))),
    details.value !== undefined && element("div", { id: "value", className: "display" }, typeset(`= ${details.value}`)),
    node.rank !== null && invariants(node),
    element("div", { className: "copy" }, element("span", {}, "Copy"),
      copyButton("source", details.label),
      copyButton("LaTeX", details.latex),
      details.value !== undefined && copyButton("value", details.valueSource),
      location.protocol !== "about:" && copyButton("link", `${location.href.split("#")[0]}#n${node.number}`)),
    section("identity", "Identity",
      sentence(rule.meaning),
      rule.latex && element("div", { className: "general" }, typeset(rule.latex)),
      factList(details.facts),
      ...details.equations.map((equation, i) =>
        element("div", { className: "step" }, typeset(`${i ? "" : `T_{${node.number}}`} = ${equation}`, { digits: 21 })))),
    node.edges.length && section("children", `Children (${grouped(node.edges.length)})`, children,
      absent && element("p", {}, `${grouped(absent)} of them are not in this preview.`)),
    node.parents.length && section("parents", `Parents (${grouped(node.parents.length)})`, parents),
    character && section("character", "Character of the reduction", factList(character)),
    section("as-source", "As source", element("pre", {}, shortened(details.label, 20000)),
      details.value !== undefined && element("pre", {}, `= ${shortened(details.valueSource, 20000)}`))), rule);
}

function invariants(node) {
  const item = (name, value) => element("span", {}, element("i", {}, name), " ", value);
  return element("div", { id: "invariants" },
    item("rank", String(node.rank)),
    item("type", typeset(node.details.type)),
    item("index", shortened(node.index, 40)),
    ...node.details.traits.map((trait) => item(trait, "")));
}
