export const FOLDER = '/run/bird';
export const SOCKET = `${FOLDER}/bird.ctl`;
/** An answer's last line has a space after its code. Codes from 8000 are errors. */
export const LAST_LINE = /(?:^|\n)(\d{4}) .*\n$/;
