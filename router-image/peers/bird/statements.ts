/** As much of BIRD's syntax as tells where a statement or a block ends. */

export interface Statement {
  /** Offsets into the text. */
  from: number;
  to: number;
  /** The words before its first brace, without comments and with single spaces. */
  head: string;
  /** The offsets just inside its first pair of braces. */
  body: [from: number, to: number] | null;
}

const COMMENT = String.raw`#[^\n]*|/\*[^]*?(?:\*/|$)`;
const STRING = String.raw`"[^"\n]*"`;
const SPACE = new RegExp(String.raw`(?:[\s;]|${COMMENT})*`, 'y');
const TOKEN = new RegExp(`${COMMENT}|${STRING}|[{};]`, 'g');
/** A block may hold a million routes, and only its end is looked for. */
const NESTED_TOKEN = new RegExp(`${COMMENT}|${STRING}|[{}]`, 'g');

function headOf(text: string): string {
  const words = text.replace(TOKEN, (token) => (token.startsWith('"') ? token : ' '));
  return words.replace(/\s+/g, ' ').trim();
}

function next(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function statementAt(text: string, from: number, end: number): Statement | null {
  let [depth, open] = [0, 0];
  for (let at = from; ;) {
    const token = next(depth > 0 ? NESTED_TOKEN : TOKEN, text, at);
    if (!token || token.index >= end) return null;
    at = token.index + token[0].length;
    if (token[0] === ';') return { from, to: at, head: headOf(text.slice(from, at)), body: null };
    if (token[0] === '{' && depth++ === 0) open = at;
    if (token[0] !== '}' || --depth > 0) continue;
    if (depth < 0) return null;
    const to = at + (next(/\s*;/y, text, at)?.[0].length ?? 0);
    return { from, to, head: headOf(text.slice(from, open - 1)), body: [open, at - 1] };
  }
}

/** What has no end, for want of a brace or a semicolon, is one last statement without a head. */
export function statementsOf(text: string, [start, end]: [number, number] = [0, text.length]): Statement[] {
  const statements: Statement[] = [];
  for (let at = start; ; at = statements[statements.length - 1].to) {
    const from = at + (next(SPACE, text, at)?.[0].length ?? 0);
    if (from >= end) return statements;
    statements.push(statementAt(text, from, end) ?? { from, to: end, head: '', body: null });
  }
}
