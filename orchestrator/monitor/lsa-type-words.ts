export const LSA_TYPE_WORDS: Partial<Record<number, string>> = {
  1: 'router',
  2: 'network',
  3: 'summary',
  4: 'ASBR-summary',
  5: 'external',
  7: 'NSSA',
  9: 'link opaque',
  10: 'area opaque',
  11: 'AS opaque',
};
