/** Files that are not text, told by their first bytes, and what to do about each. */

const PICTURE = 'a picture, not a text file.';
const CAPTURE = 'a packet capture. `stormlab import` makes a scenario of it.';

/** Each pattern is matched against the file's first bytes, in hexadecimal. */
const KINDS: [RegExp, string][] = [
  [/^1f8b/, 'compressed. Unpack it with gunzip.'],
  [/^425a683.314159/, 'compressed. Unpack it with bunzip2.'],
  [/^fd377a585a00/, 'compressed. Unpack it with unxz.'],
  [/^28b52ffd/, 'compressed. Unpack it with unzstd.'],
  [/^504b0304/, 'a ZIP archive or a workbook. Unpack it, or save the sheet as CSV.'],
  [/^(377abcaf271c|526172211a07)/, 'an archive. Unpack it.'],
  [/^d0cf11e0/, 'an Office document. Save the sheet as CSV.'],
  [/^255044462d/, 'a PDF document, not a text file.'],
  [/^(89504e47|ffd8ff|474946383[79]61|49492a00|4d4d002a|52494646.{8}57454250)/, PICTURE],
  [/^(a1b2c3d4|d4c3b2a1|a1b23c4d|4d3cb2a1|0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a))/, CAPTURE],
  [/^800[45]95/, 'a Python pickle, and nothing in a file is executed. Write the graph as GraphML.'],
];

/** What kind of binary file this is, worded to end a sentence; null if it is of no known kind. */
export function binaryKindOf(bytes: Buffer): string | null {
  const start = bytes.toString('hex', 0, 12);
  return KINDS.find(([pattern]) => pattern.test(start))?.[1] ?? null;
}
