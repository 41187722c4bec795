/** The upper limit of a setting that counts LSAs or packets. */
export const MOST = 10_000_000;
