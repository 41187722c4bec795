/** RFC 2328 Appendix D, and RFC 5709. */

import type * as Crypto from 'node:crypto';
import { copyBytes, put16, put32, sameBytes, u16 } from './bytes.js';
import { AUTH, packetChecksum } from './packet.js';

export type CryptographicAlgorithm = 'md5' | 'hmac-sha1' | 'hmac-sha256' | 'hmac-sha384' | 'hmac-sha512';

export type Authentication =
  | { type: 'none' }
  | { type: 'simple'; key: string }
  | { type: CryptographicAlgorithm; keyId: number; key: string };

const DIGEST_BYTES: Record<CryptographicAlgorithm, number> = {
  md5: 16,
  'hmac-sha1': 20,
  'hmac-sha256': 32,
  'hmac-sha384': 48,
  'hmac-sha512': 64,
};

/** RFC 5709 §3.3. */
const APAD = '878fe1f3';
const PASSWORD_BYTES = 8;

let loaded: typeof Crypto | undefined;

/** Loaded at first use, since it would add a tenth to the start of every router. */
function crypto(): typeof Crypto {
  // eslint-disable-next-line no-restricted-globals -- an import, and no I/O
  return (loaded ??= process.getBuiltinModule('node:crypto'));
}

function sized(key: Buffer, length: number): Buffer {
  return Buffer.concat([key], length);
}

/**
 * RFC 5709 §3.3(1): an HMAC key that is longer than the digest is replaced by its hash. Null for any other key.
 * RFC 2104 §2 hashes only one that is longer than a block, so the two differ for the lengths between.
 */
export function hashedKey(settings: Authentication): Buffer | null {
  if (!('keyId' in settings) || settings.type === 'md5') return null;
  if (Buffer.byteLength(settings.key) <= DIGEST_BYTES[settings.type]) return null;
  return crypto().createHash(settings.type.slice('hmac-'.length)).update(settings.key).digest();
}

/** One interface's key, ready for use. */
export class Authenticator {
  readonly type: number;
  /** 0 unless cryptographic. */
  readonly digestBytes: number = 0;
  private readonly keyId: number = 0;
  private readonly key: Buffer;
  private readonly hmac: string | null = null;

  constructor(settings: Authentication) {
    const key = Buffer.from(settings.type === 'none' ? '' : settings.key);
    if (settings.type === 'none' || settings.type === 'simple') {
      this.type = AUTH[settings.type];
      this.key = sized(key, PASSWORD_BYTES);
      return;
    }
    this.type = AUTH.cryptographic;
    this.keyId = settings.keyId;
    this.digestBytes = DIGEST_BYTES[settings.type];
    this.hmac = settings.type === 'md5' ? null : settings.type.slice('hmac-'.length);
    this.key = sized(hashedKey(settings) ?? key, this.digestBytes);
  }

  digest(data: Uint8Array): Buffer {
    if (!this.hmac) return crypto().createHash('md5').update(data).update(this.key).digest();
    return crypto()
      .createHmac(this.hmac, this.key)
      .update(data)
      .update(Buffer.alloc(this.digestBytes, APAD, 'hex'))
      .digest();
  }

  /** Fills in the checksum and the authentication fields, and appends any digest. Gives the new length. */
  seal(bytes: Buffer, length: number, sequence: number): number {
    put16(bytes, 12, 0);
    put16(bytes, 14, this.type);
    if (this.type !== AUTH.cryptographic) {
      put16(bytes, 12, packetChecksum(bytes, length));
      copyBytes(this.key, 0, PASSWORD_BYTES, bytes, 16);
      return length;
    }
    put32(bytes, 16, (this.keyId << 8) | this.digestBytes);
    put32(bytes, 20, sequence);
    bytes.set(this.digest(bytes.subarray(0, length)), length);
    return length + this.digestBytes;
  }

  /** All but the cryptographic sequence number, which needs the sender's last. */
  accepts(bytes: Uint8Array): boolean {
    if (u16(bytes, 14) !== this.type) return false;
    if (this.type === AUTH.none) return true;
    if (this.type === AUTH.simple) return sameBytes(bytes, 16, this.key, 0, PASSWORD_BYTES);
    return bytes[18] === this.keyId && bytes[19] === this.digestBytes && this.isSigned(bytes, u16(bytes, 2));
  }

  /** Whether the first `length` bytes are followed by their digest. */
  isSigned(bytes: Uint8Array, length: number): boolean {
    const given = bytes.subarray(length, length + this.digestBytes);
    return (
      given.length === this.digestBytes &&
      crypto().timingSafeEqual(given, this.digest(bytes.subarray(0, length)))
    );
  }
}

const UNAUTHENTICATED = new Authenticator({ type: 'none' });

export function authenticatorFor(settings: Authentication): Authenticator {
  return settings.type === 'none' ? UNAUTHENTICATED : new Authenticator(settings);
}
