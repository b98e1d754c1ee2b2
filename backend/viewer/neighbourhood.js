// Which nodes are drawn: all of a small graph, and a part of a large one around the selected node.

const WHOLE_GRAPH = 64;
const AROUND = 28;
const AT_A_TIME = 16;
const ANCESTORS = 2;
const PARENTS = 4;

class Neighbourhood {
  constructor(store) {
    this.store = store;
    this.nodes = new Set(store.all.length <= WHOLE_GRAPH ? store.all : []);
  }

  hidden(nodes) {
    return nodes.filter((node) => !this.nodes.has(node));
  }

  /** Make sure that a node is drawn with its children, and say whether that changed anything. */
  include(node, cameFrom) {
    const shownChildren = node.children.length - this.hidden(node.children).length;
    if (this.nodes.has(node) && shownChildren >= Math.min(node.children.length, AT_A_TIME)) return false;
    this.nodes = new Set([node, ...node.parents.slice(0, PARENTS)]);
    let ancestor = cameFrom ?? node.parents[0];
    if (ancestor) this.open(ancestor.children);
    for (let i = 0; ancestor && i < ANCESTORS; i++, ancestor = ancestor.parents[0]) this.nodes.add(ancestor);
    this.open(node.children);
    const below = new Set(node.children.slice(0, AT_A_TIME));
    for (const next of below) {
      // Whole families only, so that an equation is never drawn with some of its terms missing by accident.
      if (this.nodes.size + this.hidden(next.children).length > AROUND) break;
      for (const child of next.children) {
        this.nodes.add(child);
        below.add(child);
      }
    }
    return true;
  }

  open(nodes) {
    for (const node of this.hidden(nodes).slice(0, AT_A_TIME)) this.nodes.add(node);
  }

  /** Add the hidden nodes that are nearest to what is drawn, children before parents. */
  grow() {
    const goal = this.nodes.size + Math.max(2 * AROUND, this.nodes.size / 2);
    for (const side of ["children", "parents", "children"]) {
      for (const node of this.nodes) {
        for (const next of node[side]) {
          if (this.nodes.size >= goal) return;
          this.nodes.add(next);
        }
      }
    }
  }
}
