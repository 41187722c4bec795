/** Text files that people take for a topology, and what to do about each. */

const AS_GRAPHML = 'Save it as GraphML or GML.';
const FROM_CAPTURE = 'Import a listing of its OSPF database or a capture, or list its links in a CSV file.';

const key = (names: string): RegExp => new RegExp(`(^|[\\s{,])"?(${names})"?:`);
const isScenario = (text: string): boolean =>
  !key('nodes').test(text) &&
  /^\s*(\{|\/[/*])|^(topology|extend):/m.test(text) &&
  !text.includes('```') &&
  (/^(extend|\{\s*"extend"):/m.test(text) ||
    (key('topology').test(text) && key('generate|routers|file').test(text)));

/** The first that fits is taken. None may fit a list of links, whatever its routers are called. */
const KINDS: [{ test(text: string): boolean }, string][] = [
  [
    /^\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)?<(!doctype html|html|head|body|table|div)\b/i,
    'a web page. Download the raw file.',
  ],
  [/^(?=\s*<)[^]*<svg[\s>]/, `a picture. ${AS_GRAPHML}`],
  [/^(?=\s*<)[^]*<(mxfile|mxGraphModel)[\s>]/, 'a draw.io diagram. List its links in a CSV file.'],
  [/^\{\\rtf/, 'a rich-text document. Save it as plain text.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer. Fetch the file itself with `git lfs pull`.'],
  [
    /^\s*\{\s*"version":[^,]+,\s*"sources"/,
    'an analysis of a capture. `stormlab import` makes a scenario of it.',
  ],
  [
    /^\s*\{(?=[^]*"runtime":)(?=[^]*"status":)[^]*"metrics":/,
    'the result of a run. Its network is in the scenario.json beside it.',
  ],
  [/^seconds,dispersion,/, 'the timeline of a run. Its network is in the scenario.json beside it.'],
  [{ test: isScenario }, 'a scenario already. Run it, or name it under "extend" in another.'],
  [
    /OSPF Router with (ID|id)|Router Link States|OSPF (database|link state database), [Aa]rea|^[ \t]*LS age: |Link State Database|OSPF AS SCOPE link state|^area [\d.]+\n\s*router [\d.]+$/m,
    'a listing of an OSPF database. `stormlab import` makes a scenario of one from Cisco, FRR, Junos, BIRD or Nokia, with no --format, or from a pipe with --format listing.',
  ],
  [
    /^Neighbor ID +(Pri|Instance)|^Device ID +Local Int/m,
    `one router's listing of its neighbours. ${FROM_CAPTURE}`,
  ],
  [
    /^[ \t]*router (ospf|bgp|isis)( \d+)?[ \t]*$|^interface \S+\n[ \t]+(ip|ipv4|description|no) |^set (protocols|interfaces|system) \S+ |^(protocols|interfaces|protocol ospf.*) \{|^frr version \d|^\/routing ospf/m,
    `a router's configuration. ${FROM_CAPTURE}`,
  ],
  [/^[ \t]*(strict )?(di)?graph\b[^\n[]{0,200}\s?\{/m, 'a Graphviz file. Convert it with `gv2gml`.'],
  [/^\*vertices \d/im, `a Pajek file. ${AS_GRAPHML}`],
  [/^nodedef> ?name/i, `a GDF file. ${AS_GRAPHML}`],
  [/^#!\//, 'a script, and nothing in a file is executed.'],
];

const SAMPLE = 20_000;

/** What the file is and what to do about it, or null if the text is of no kind that is known here. */
export function otherKindOf(text: string): string | null {
  const start = text.slice(0, SAMPLE).replace(/\s{200,}/g, '\n');
  const kind = KINDS.find(([pattern]) => pattern.test(start));
  return kind ? `this is ${kind[1]}` : null;
}

/** For text that no importer recognises, and that would make no sense as a table. */
export function markupOf(text: string): string | null {
  if (/^\s*<[?!]?\w+[^\n,;]*>/.test(text.slice(0, 2000)))
    return 'this is XML, but not GraphML, GEXF or an SNDlib network.';
  return /^\s*(\{\s*"|\[\s*[[{])/.test(text.slice(0, 2000))
    ? 'this is JSON, but no graph with "nodes" and "links".'
    : null;
}
