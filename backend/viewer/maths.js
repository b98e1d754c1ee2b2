// The LaTeX that dedsum writes, as MathML. A formula is typeset when it is shown: converting all of a large graph
// in advance would take longer than deriving it.

const LETTERS = {
  alpha: "α", beta: "β", gamma: "γ", delta: "δ", epsilon: "ϵ", zeta: "ζ", eta: "η", theta: "θ", iota: "ι",
  kappa: "κ", lambda: "λ", mu: "μ", nu: "ν", xi: "ξ", pi: "π", rho: "ρ", sigma: "σ", tau: "τ", upsilon: "υ",
  phi: "ϕ", chi: "χ", psi: "ψ", omega: "ω", Gamma: "Γ", Delta: "Δ", Theta: "Θ", Lambda: "Λ", Xi: "Ξ", Sigma: "Σ",
  Upsilon: "Υ", Phi: "Φ", Psi: "Ψ", Omega: "Ω", _: "_",
};
const OPERATORS = {
  "-": "−", "\\cdot": "⋅", "\\cdots": "⋯", "\\times": "×", "\\ge": "≥", "\\ne": "≠", "\\prime": "′", "\\sum": "∑",
  "\\prod": "∏", "\\lim": "lim", "\\{": "{", "\\}": "}", "\\langle": "⟨", "\\rangle": "⟩", "\\lfloor": "⌊",
  "\\rfloor": "⌋",
};
const FUNCTIONS = new Set(["sin", "cos", "tan", "cot", "exp", "log", "dim"]);
const WITH_LIMITS = new Set(["\\sum", "\\prod", "\\lim"]);
const BREAK_BEFORE = new Set(["+", "-", "=", "\\sum", "\\binom", "\\cdot"]);
const SIGN_AFTER = new Set([undefined, "(", "[", "{", "\\{", ",", "=", "&", "\\\\"]);

const mathml = (tag, children = [], attributes = {}) =>
  foreignElement("http://www.w3.org/1998/Math/MathML", tag, attributes, children);

class Typesetter {
  constructor(latex, digits) {
    // Brackets that grow with their content cannot break across lines.
    const source = latex.length > 400 ? latex.replace(/\\(left|right)(?![a-z])/g, "") : latex;
    this.tokens = source.match(/\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\d+|\S/g) ?? [];
    this.position = 0;
    this.digits = digits;
  }

  get next() {
    return this.tokens[this.position];
  }

  take() {
    return this.tokens[this.position++];
  }

  /** Runs of elements, between which a line may break. */
  pieces() {
    const pieces = [[]];
    while (this.next !== undefined) {
      const before = this.tokens[this.position - 1];
      if ((BREAK_BEFORE.has(this.next) && !SIGN_AFTER.has(before)) || before === "," || before === ";") pieces.push([]);
      pieces.at(-1).push(this.scripted());
    }
    return pieces;
  }

  /** Everything before one of the given tokens, which is consumed too. */
  row(...ends) {
    const items = [];
    while (this.next !== undefined && !ends.includes(this.next)) items.push(this.scripted());
    this.take();
    return mathml("mrow", items);
  }

  scripted() {
    const token = this.next;
    const base = this.atom();
    const scripts = {};
    let primed = false;
    while (this.next === "_" || this.next === "^") {
      const place = this.take();
      primed ||= this.tokens[this.position + 1] === "\\prime";
      scripts[place] = this.atom();
    }
    if (primed && scripts._) {
      return mathml("mrow", [mathml("munder", [base, scripts._]), mathml("mo", ["′"], { lspace: "0", rspace: "0.1em" })]);
    }
    const [below, above, both] = WITH_LIMITS.has(token) ? ["munder", "mover", "munderover"] : ["msub", "msup", "msubsup"];
    if (scripts._ && scripts["^"]) return mathml(both, [base, scripts._, scripts["^"]]);
    if (scripts._) return mathml(below, [base, scripts._]);
    return scripts["^"] ? mathml(above, [base, scripts["^"]]) : base;
  }

  atom() {
    const before = this.tokens[this.position - 1];
    const token = this.take() ?? "";
    const name = token.slice(1);
    switch (token) {
      case "{": return this.row("}");
      case "\\frac": return mathml("mfrac", [this.atom(), this.atom()]);
      case "\\binom": return fenced("(", mathml("mfrac", [this.atom(), this.atom()], { linethickness: "0" }), ")");
      case "\\sqrt": return this.root();
      case "\\left": return fenced(this.take(), this.row("\\right"), this.take());
      case "\\begin{pmatrix}": return fenced("(", this.table(), ")");
      case "\\,": return mathml("mspace", [], { width: "0.17em" });
      case "\\mathbf": return mathml("mi", [this.atom().textContent], { mathvariant: "normal", class: "bold" });
      case "\\mathit": return mathml("mi", [this.atom().textContent], { class: "italic" });
      case "\\mathrm":
      case "\\operatorname": return mathml("mi", [this.atom().textContent], { mathvariant: "normal" });
    }
    if (/^\d/.test(token)) return this.number(token);
    if (/^[A-Za-z]/.test(token)) return mathml("mi", [token]);
    if (token[0] === "\\" && !(token in OPERATORS)) {
      if (Object.hasOwn(LETTERS, name)) return mathml("mi", [LETTERS[name]]);
      return mathml("mi", [name], FUNCTIONS.has(name) ? {} : { class: "unknown" });
    }
    const attributes = { stretchy: "false" };
    if ("+-".includes(token)) attributes.form = SIGN_AFTER.has(before) ? "prefix" : "infix";
    if (token === "/") Object.assign(attributes, { lspace: "0", rspace: "0" });
    return mathml("mo", [OPERATORS[token] ?? token], attributes);
  }

  number(digits) {
    const shown = shortened(digits, this.digits);
    return mathml("mn", [shown], shown === digits ? {} : { class: "shortened" });
  }

  root() {
    if (this.next !== "[") return mathml("msqrt", [this.atom()]);
    this.take();
    const degree = this.row("]");
    return mathml("mroot", [this.atom(), degree]);
  }

  table() {
    const rows = [mathml("mtr")];
    while (this.next !== undefined) {
      rows.at(-1).append(mathml("mtd", [this.row("&", "\\\\", "\\end{pmatrix}")]));
      const end = this.tokens[this.position - 1];
      if (end === "\\\\") rows.push(mathml("mtr"));
      else if (end !== "&") break;
    }
    return mathml("mtable", rows);
  }
}

function fenced(opening, inside, closing) {
  const fence = (token) => mathml("mo", [token === "." ? "" : (OPERATORS[token] ?? token)], { stretchy: "true" });
  return mathml("mrow", [fence(opening), inside, fence(closing)]);
}

/** A formula that breaks across lines. A number with more than `digits` digits shows only its ends. */
function typeset(latex, { digits = 40, display = true } = {}) {
  const made = element("span", { className: "maths" });
  for (const piece of new Typesetter(latex, digits).pieces()) {
    made.append(mathml("math", piece, { displaystyle: display }), element("wbr"));
  }
  return made;
}
