const LONGEST_BYTES = 200;

/** A user's name as a file's: it stays in its folder, is not hidden, and cannot pass for an option. */
export function safeFileName(name: string): string {
  const characters = [...name.replace(/[^\p{L}\p{M}\p{N} ._+=,@()-]/gu, '_').replace(/^[-. ]|[. ]$/g, '_')];
  characters.length = Math.min(characters.length, LONGEST_BYTES);
  while (Buffer.byteLength(characters.join('')) > LONGEST_BYTES) characters.pop();
  return characters.join('') || '_';
}

/** Safe file names of which no two are the same, even to a file system that ignores case. */
export function distinctFileNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const base = safeFileName(name);
    let chosen = base;
    for (let copy = 2; taken.has(chosen.normalize().toLowerCase()); copy++) chosen = `${base}~${copy}`;
    taken.add(chosen.normalize().toLowerCase());
    return chosen;
  });
}
