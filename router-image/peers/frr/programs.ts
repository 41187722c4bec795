/** Where Debian's package, and FRR's own, put them. */
export const FRR_PROGRAMS = {
  zebra: '/usr/lib/frr/zebra',
  ospfd: '/usr/lib/frr/ospfd',
  bfdd: '/usr/lib/frr/bfdd',
} as const;
