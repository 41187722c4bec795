/** Where FRR's daemons take commands. */
export const FOLDER = '/run/frr';
export const OSPFD_SOCKET = `${FOLDER}/ospfd.vty`;
/** Three zero bytes and a status. */
export const END_OF_ANSWER = /\0\0\0.$/s;
