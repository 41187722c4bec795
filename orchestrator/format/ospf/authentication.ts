import type {
  Authentication,
  CryptographicAlgorithm,
} from '../../../router-image/ospf/wire/authentication.js';
import { either, object, tagged } from '../../schema/fields/composites.js';
import { Field } from '../../schema/fields/field.js';
import { choice, integer, text } from '../../schema/fields/scalars.js';

function key(maxBytes: number): Field<string> {
  return text(maxBytes)
    .with({ check: (raw) => typeof raw !== 'string' || Buffer.byteLength(raw) <= maxBytes })
    .expecting(`a key of 1 to ${maxBytes} bytes, in quotes`)
    .help('The shared secret. It is left out of messages, and replaced in the scenario of a run folder.');
}

function cryptographic(
  type: CryptographicAlgorithm,
  maxKeyBytes: number,
  help: string,
): Field<Authentication> {
  const keyId = integer(0, 255).or(1).help('Tells the key from others.');
  return object({ type: choice([type]), key: key(maxKeyBytes), keyId }).help(help);
}

const methods = tagged<Authentication>('type', {
  none: object({ type: choice(['none']) }).help('No authentication.'),
  simple: object({ type: choice(['simple']), key: key(8) }).help('A password in the clear (RFC 2328 D.2).'),
  md5: cryptographic('md5', 16, 'Keyed MD5 (RFC 2328 D.3).'),
  'hmac-sha1': cryptographic('hmac-sha1', 255, 'RFC 5709.'),
  'hmac-sha256': cryptographic('hmac-sha256', 255, 'RFC 5709.'),
  'hmac-sha384': cryptographic('hmac-sha384', 255, 'RFC 5709.'),
  'hmac-sha512': cryptographic('hmac-sha512', 255, 'RFC 5709.'),
});

export const authentication: Field<Authentication> = either(
  choice(['none']).map((type) => ({ type })),
  methods,
)
  .expecting('"none", or an object such as { "type": "md5", "key": "…" }')
  .or('none');
