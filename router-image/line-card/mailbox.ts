import { checked, libc } from '../linux/libc.js';
import { AF_INET, growBuffers, inetAddress, openSocket, SOCK_DGRAM } from '../linux/socket.js';

const LOOPBACK = 0x7f000001;
const BUFFER_BYTES = 8 * 1024 * 1024;
const inbox = Buffer.allocUnsafeSlow(2048);

/** Small JSON messages between two UDP ports of one namespace's loopback device. */
export class Mailbox<Out, In> {
  readonly fd = openSocket(AF_INET, SOCK_DGRAM, 0);
  private readonly to: Buffer;

  constructor(ownPort: number, otherPort: number) {
    const own = inetAddress(LOOPBACK, ownPort);
    checked(libc.bind(this.fd, own, own.length), `bind UDP port ${ownPort}`);
    growBuffers(this.fd, BUFFER_BYTES);
    this.to = inetAddress(LOOPBACK, otherPort);
  }

  send(message: Out): void {
    const bytes = Buffer.from(JSON.stringify(message));
    libc.sendto(this.fd, bytes, bytes.length, 0, this.to, this.to.length);
  }

  drain(each: (message: In) => void): void {
    for (let length; (length = libc.read(this.fd, inbox, inbox.length)) >= 0;) {
      const message = parse<In>(inbox.toString('utf8', 0, length));
      if (message) each(message);
    }
  }
}

/** Null for what a stray program, such as a port scanner, has sent. */
function parse<Message>(text: string): Message | null {
  try {
    return JSON.parse(text) as Message;
  } catch {
    return null;
  }
}
