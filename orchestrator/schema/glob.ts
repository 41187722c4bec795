/** Patterns with *, ? and [a-z]. Matched without a regular expression, which a long pattern could stall. */

type Token = '*' | ((character: string) => boolean);

export const isGlob = (text: string): boolean => /[*?]|\[.+\]/.test(text);

function classOf(members: string[]): Token {
  const negated = members[0] === '!' || members[0] === '^';
  const spans: [string, string][] = [];
  for (let index = negated ? 1 : 0; index < members.length; index++) {
    const isSpan = members[index + 1] === '-' && index + 2 < members.length;
    spans.push([members[index], members[isSpan ? (index += 2) : index]]);
  }
  return (character) => spans.some(([low, high]) => character >= low && character <= high) !== negated;
}

function tokenOf(text: string): Token {
  if (text === '*') return '*';
  if (text === '?') return () => true;
  return /^\[.+\]$/su.test(text) ? classOf([...text].slice(1, -1)) : (character) => character === text;
}

export function globMatcher(pattern: string): (name: string) => boolean {
  const tokens = (pattern.match(/\[[^\]]+\]|./gsu) ?? []).map(tokenOf);
  return (name) => {
    const characters = [...name];
    let [next, star, resume] = [0, -1, 0];
    for (let at = 0; at < characters.length;) {
      const token = tokens[next];
      if (token === '*') [star, resume] = [next++, at];
      else if (token?.(characters[at])) [next, at] = [next + 1, at + 1];
      else if (star < 0) return false;
      else [next, at] = [star + 1, ++resume];
    }
    return tokens.slice(next).every((token) => token === '*');
  };
}
