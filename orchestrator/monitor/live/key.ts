import type { Authentication } from '../../../router-image/ospf/wire/authentication.js';
import { InputError } from '../../errors.js';
import { faultsIn } from '../../schema/check.js';
import { authentication } from '../../format/ospf/authentication.js';

const SOURCES: Record<string, string> = { type: '--auth', keyId: '--key-id', key: 'STORMLAB_OSPF_KEY' };

/** The key comes from the environment, which other users cannot read as they can a command line. */
export function authenticationOf(type: string | undefined, keyId: string | undefined): Authentication {
  if (type === undefined && keyId !== undefined) throw new InputError('--key-id needs --auth.');
  if (type === undefined || type === 'none') return { type: 'none' };
  const key = process.env.STORMLAB_OSPF_KEY;
  if (!key) throw new InputError('--auth needs the key in the environment variable STORMLAB_OSPF_KEY.');
  const written = {
    type,
    key,
    ...(keyId !== undefined && { keyId: /^\d+$/.test(keyId) ? Number(keyId) : keyId }),
  };
  const faults = faultsIn(authentication, written).map(
    ({ path, message }) => `${SOURCES[path[0]] ?? '--auth'}: ${message}`,
  );
  if (faults.length > 0) throw new InputError(faults.join('\n'));
  return authentication.read(written);
}
