import { XMLParser, XMLValidator } from "fast-xml-parser";
import { lineEndsIn } from "../../text/line-ends.ts";
import type { RawGraph } from "../raw-graph.ts";

/** Children are lists by tag name, and attributes are text under "@" and their name. */
type Element = Readonly<Record<string, unknown>>;

const children = (element: Element | undefined, tag: string) => (element?.[tag] ?? []) as Element[];
const attribute = (element: Element | undefined, name: string) => element?.[`@${name}`] as string | undefined;
const textOf = (element: Element | undefined) => String(element?.["#text"] ?? "");

function parseXml(graph: RawGraph, text: string, rootTag: string): Element {
  if (/<!ENTITY/.test(text)) graph.refuse("it defines XML entities, which are not read");
  const body = text.trimStart();
  const validity = XMLValidator.validate(body);
  if (validity !== true)
    graph.refuse(
      `this is not valid XML: ${validity.err.msg.slice(0, 200)}`,
      validity.err.line + lineEndsIn(text.slice(0, text.length - body.length)),
    );
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    removeNSPrefix: true,
    parseTagValue: false,
    alwaysCreateTextNode: true,
    htmlEntities: true,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  });
  let document: Element;
  try {
    document = parser.parse(body);
  } catch (error) {
    graph.refuse(`this XML cannot be read: ${(error as Error).message.slice(0, 200)}`);
  }
  const [root] = children(document, rootTag);
  const graphs = children(root, "graph").length;
  return graphs === 1 ? root : graph.refuse(`there must be one <graph> inside <${rootTag}>, and there are ${graphs}`);
}

function descendant(element: Element, tag: string): Element | undefined {
  const inner = Object.values(element).filter(Array.isArray).flat() as Element[];
  return children(element, tag)[0] ?? inner.map((child) => descendant(child, tag)).find(Boolean);
}

/** The values that declarations of attributes give to whatever has none of its own, by name in lower case. */
function defaultsOf(declarations: readonly Element[], nameKey: string): Map<string, string> {
  return new Map(
    declarations.flatMap((one) =>
      children(one, "default")
        .filter(textOf)
        .map((value) => [(attribute(one, nameKey) ?? attribute(one, "id") ?? "").toLowerCase(), textOf(value)]),
    ),
  );
}

/** As NetworkX, Gephi and yEd write it. */
export function readGraphml(graph: RawGraph, text: string): void {
  const root = parseXml(graph, text, "graphml");
  const names = new Map(children(root, "key").map((key) => [attribute(key, "id"), attribute(key, "attr.name")]));
  const nameOf = (data: Element) => (names.get(attribute(data, "key")) ?? attribute(data, "key") ?? "").toLowerCase();
  const [nodeDefaults, edgeDefaults] = ["node", "edge"].map((kind) =>
    defaultsOf(
      children(root, "key").filter((key) => [kind, "all"].includes(attribute(key, "for") ?? "all")),
      "attr.name",
    ),
  );
  const groups: string[] = [];
  const read = (element: Element) => {
    if (children(element, "hyperedge").length > 0)
      graph.refuse("it has hyperedges, and a link must join just two nodes");
    for (const node of children(element, "node")) {
      const id = attribute(node, "id");
      const attributes = graph.declare(id);
      for (const [name, value] of nodeDefaults) attributes.set(name, value);
      for (const data of children(node, "data")) {
        const box = descendant(data, "Geometry");
        if (box) readYedNode(graph, attributes, box, descendant(data, "NodeLabel"));
        else attributes.set(nameOf(data), textOf(data));
      }
      if (children(node, "graph").length > 0) groups.push(id as string);
      children(node, "graph").forEach(read);
    }
    for (const edge of children(element, "edge")) {
      graph.edge(attribute(edge, "source"), attribute(edge, "target"));
      const weight = children(edge, "data").find((data) => nameOf(data) === "weight");
      graph.weigh(weight ? textOf(weight) : edgeDefaults.get("weight"));
      graph.isDirected ||=
        (attribute(edge, "directed") ?? `${attribute(element, "edgedefault") === "directed"}`) === "true";
    }
  };
  read(children(root, "graph")[0]);
  // A box drawn around some nodes is no sensor, unless it has links of its own.
  const linked = new Set(graph.edges.flat());
  for (const group of groups) if (!linked.has(group)) graph.nodes.delete(group);
}

function readYedNode(graph: RawGraph, attributes: Map<string, string>, box: Element, label?: Element): void {
  const middle = (corner: string, size: string) =>
    String(Number(attribute(box, corner)) + Number(attribute(box, size) ?? 0) / 2);
  attributes.set("x", middle("x", "width")).set("y", middle("y", "height"));
  if (textOf(label)) attributes.set("label", textOf(label));
  graph.isUpsideDown = true;
}

export function readGexf(graph: RawGraph, text: string): void {
  const [element] = children(parseXml(graph, text, "gexf"), "graph");
  const inside = (parent: Element, plural: string, tag: string) =>
    children(parent, plural).flatMap((list) => children(list, tag));
  const declared = children(element, "attributes")
    .filter((list) => attribute(list, "class") !== "edge")
    .flatMap((list) => children(list, "attribute"));
  const titles = new Map(declared.map((one) => [attribute(one, "id"), attribute(one, "title")]));
  const defaults = defaultsOf(declared, "title");
  const readNodes = (parent: Element) => {
    for (const node of inside(parent, "nodes", "node")) {
      const attributes = graph.declare(attribute(node, "id"));
      const [position] = children(node, "position");
      const values = inside(node, "attvalues", "attvalue").map((one) => [
        titles.get(attribute(one, "for")) ?? attribute(one, "for"),
        attribute(one, "value"),
      ]);
      for (const [name, value] of [
        ...defaults,
        ["label", attribute(node, "label")],
        ["x", attribute(position, "x")],
        ["y", attribute(position, "y")],
        ...values,
      ]) {
        if (name !== undefined && value !== undefined) attributes.set(name.toLowerCase(), value);
      }
      readNodes(node);
    }
  };
  readNodes(element);
  for (const edge of inside(element, "edges", "edge")) {
    graph.edge(attribute(edge, "source"), attribute(edge, "target"));
    graph.weigh(attribute(edge, "weight"));
    graph.isDirected ||= (attribute(edge, "type") ?? attribute(element, "defaultedgetype")) === "directed";
  }
}
