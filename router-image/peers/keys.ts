/** Whether a key can be written as one word for FRR and one string for BIRD. Neither has escapes. */
export const isPlainKey = (key: string): boolean => /^[!-~]+$/.test(key) && !/["\\?|]/.test(key);

/** The only text of a user's that a peer's configuration holds. */
export function plainKey(key: string): string {
  if (!isPlainKey(key)) throw new Error('An authentication key has characters that a peer cannot take');
  return key;
}
