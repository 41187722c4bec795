/** Graphs in JSON: NetworkX's node-link, adjacency and Cytoscape forms, and the like from Gephi and D3. */

import { visit } from 'jsonc-parser';
import { parseJson } from '../../files/json.js';
import { errorOfLines } from '../../schema/problems.js';
import { childOf, filterKeys, isRawObject, valueAt, type Path, type RawObject } from '../../schema/raw.js';
import { addNode, attributesOf } from './attributes.js';
import type { Findings, Importer } from './importer.js';
import { leftOut, nameUnusedOfGraph } from './left-out.js';
import { addEdges, type AttributedEdge } from './links.js';

const KNOWN = ['directed', 'multigraph', 'graph', 'data', 'attributes', 'options', 'elements', 'nodes'];
const EDGE_LISTS = ['links', 'edges', 'adjacency'];

interface Entry {
  values: RawObject;
  line: number;
}

/** A tuple is written as Python does, so that a graph has the same names in every format. */
function idOf(value: unknown): string | undefined {
  if (Array.isArray(value)) return `(${value.map(idOf).join(', ')})`;
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value).normalize() : undefined;
}

function entryReader(text: string, data: unknown, found: Findings): (path: Path) => Entry[] {
  const lines = new Map<string, number>();
  visit(text, {
    onObjectBegin: (_offset, _length, line, _column, pathOf) => {
      if (typeof pathOf().at(-1) === 'number') lines.set(pathOf().join(), line + 1);
    },
  });
  return (path) => {
    const list = valueAt(data, path);
    if (!Array.isArray(list) || !list.every(isRawObject))
      throw found.fatal(null, `"${path.join('.')}" must be a list of objects.`);
    return list.map((entry, index) => {
      // Cytoscape and Gephi wrap the attributes.
      const wrapper = ['data', 'attributes'].find((key) => isRawObject(entry[key])) ?? '';
      return {
        values: { ...(entry[wrapper] as RawObject), ...filterKeys(entry, (key) => key !== wrapper) },
        line: lines.get([...path, index].join()) ?? 1,
      };
    });
  };
}

/** An undirected graph lists each edge under both of its ends. */
function edgesOfAdjacency(lists: Entry[][], ids: string[], directed: boolean): Entry[] {
  const order = new Map(ids.map((id, index) => [id, index]));
  return lists.flatMap((list, index) =>
    list
      .filter(({ values }) => directed || (order.get(idOf(values.id) ?? '') ?? index) >= index)
      .map(({ values, line }) => ({ values: { ...values, source: ids[index], target: values.id }, line })),
  );
}

export const nodeLink: Importer = {
  format: 'node-link',
  extensions: [],
  recognises: (text) =>
    /^\s*(\{|\/[/*])/.test(text) && /"nodes"\s*:\s*\[/.test(text) && !/"topology"\s*:\s*\{/.test(text),
  read(text, found) {
    // Python writes NaN for a missing number.
    const { data, faults } = parseJson(text.replace(/(?<=": )NaN(?=\s*[,}])/g, 'null'), found.file);
    if (faults.length > 0) throw errorOfLines(faults);
    const entriesAt = entryReader(text, data, found);
    const base = isRawObject(childOf(data, 'elements')) ? ['elements'] : [];
    const nodes = entriesAt([...base, 'nodes']);
    const list = EDGE_LISTS.find((key) => valueAt(data, [...base, key]) !== undefined);
    if (!list) throw found.fatal(null, 'it has "nodes", but no "links" or "edges".');
    const ids = nodes.map(
      ({ values }, index) => idOf(values.id ?? values.key ?? values.name) ?? String(index),
    );
    nodes.forEach(({ values, line }, index) => addNode(found, ids[index], line, attributesOf(values)));
    const directed =
      childOf(data, 'directed') === true ||
      ['directed', 'mixed'].includes(String(valueAt(data, ['options', 'type'])));
    const entries =
      list === 'adjacency'
        ? edgesOfAdjacency(
            ids.map((_, index) => entriesAt([list, index])),
            ids,
            directed,
          )
        : entriesAt([...base, list]);
    // D3 may name a node by its place in the list.
    const byPlace = nodes.every(({ values }) => typeof (values.id ?? values.key) !== 'number');
    const endOf = (end: unknown): string | undefined =>
      byPlace && typeof end === 'number' && !found.nodes.has(String(end))
        ? (ids[end] ?? String(end))
        : idOf(end);
    const edges = entries.flatMap(
      ({ values: { source, target, undirected, ...rest }, line }): AttributedEdge[] => {
        const [from, to] = [source, target].map(endOf);
        if (from !== undefined && to !== undefined)
          return [
            { from, to, line, directed: directed && undirected !== true, attributes: attributesOf(rest) },
          ];
        found.error(line, 'this edge needs both a "source" and a "target".');
        return [];
      },
    );
    addEdges(found, edges);
    nameUnusedOfGraph(found, attributesOf(childOf(data, 'graph')).keys());
    const others = Object.keys(data as RawObject).filter((key) => key !== list && !KNOWN.includes(key));
    if (others.length > 0) found.warnings.add(leftOut('key', others));
  },
};
