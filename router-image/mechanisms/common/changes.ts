/** Gives a function that says whether `read` gives other data than at the call before. */
export function changesOf(read: () => unknown): () => boolean {
  let last: string | undefined;
  return () => last !== (last = JSON.stringify(read()));
}
