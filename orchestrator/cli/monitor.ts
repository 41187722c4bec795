import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { parseAddress } from '../../router-image/ospf/address.js';
import { InputError } from '../errors.js';
import type { Feed } from '../monitor/live/journal.js';
import { analysisOptionsOf, parseSpan, withAnalysisOptions } from './analysis-options.js';
import type { AnalysisFlags } from './analysis-options.js';
import { EXIT_CODES } from './exit-codes.js';
import { interruptible } from './interrupt.js';
import { labOption } from './live-options.js';
import { collect } from './run.js';

interface Flags extends AnalysisFlags {
  interface?: string[];
  partial?: string[];
  routerId?: number;
  auth?: string;
  keyId?: string;
  from?: string[];
  lab?: string;
  stdin?: boolean;
  serve?: string;
  for?: number;
  ndjson?: boolean;
}

function parseRouterId(text: string): number {
  const id = parseAddress(text);
  if (!id) throw new InvalidArgumentError('A router ID is a dotted quad, such as 192.0.2.1.');
  return id;
}

async function localFeeds(flags: Flags): Promise<Feed[]> {
  const { interface: silent = [], partial = [], routerId, auth, keyId } = flags;
  if (partial.length === 0 && (routerId ?? auth ?? keyId) !== undefined) {
    throw new InputError(
      '--router-id, --auth and --key-id are only for --partial. A silent listener needs no key.',
    );
  }
  if (silent.length + partial.length === 0) return [];
  const [{ interfaceFeed }, { authenticationOf }] = await Promise.all([
    import('../monitor/live/interface-feed.js'),
    import('../monitor/live/key.js'),
  ]);
  return [await interfaceFeed({ silent, partial, routerId, authentication: authenticationOf(auth, keyId) })];
}

async function monitor(flags: Flags, interrupt: AbortSignal): Promise<void> {
  const [{ serveUntil, watch }, { httpFeed }, { present }] = await Promise.all([
    import('../monitor/live/watch.js'),
    import('../monitor/live/http-feed.js'),
    import('../monitor/output/present.js'),
  ]);
  const options = await analysisOptionsOf(flags);
  const feeds = await localFeeds(flags);
  const ending = new AbortController();
  const { signal } = ending;
  if (interrupt.aborted) ending.abort();
  interrupt.addEventListener('abort', () => ending.abort());
  // The reader has closed the pipe, as `head` does.
  process.stdout.on('error', () => ending.abort());
  if (flags.for !== undefined) setTimeout(() => ending.abort(), flags.for).unref();

  if (flags.serve !== undefined) {
    if (feeds.length === 0)
      throw new InputError('--serve needs something to listen on: --interface or --partial.');
    await serveUntil(feeds[0], flags.serve, signal);
  } else {
    for (const address of new Set(flags.from)) feeds.push(httpFeed(address, signal));
    if (flags.lab !== undefined || (feeds.length === 0 && !flags.stdin)) {
      const lab = await (await import('../live/monitor-feed.js')).labFeed(flags.lab).catch((error: Error) => {
        if (flags.lab === undefined)
          error.message += '\nTo listen on this host, name an interface with -i or --partial.';
        throw error;
      });
      feeds.push(lab);
      Object.assign(options, {
        ...lab.hints,
        ...(feeds.length === 1 && { oneInstance: true }),
        ...(flags.refreshInterval && { refreshIntervalMs: flags.refreshInterval }),
      });
    }
    await present(await watch(feeds, options, flags, signal), flags);
  }
  if (interrupt.aborted) process.exitCode = EXIT_CODES.interrupted;
}

function parseLength(text: string): number {
  if (parseSpan(text) >= 2 ** 31)
    throw new InvalidArgumentError('The most is 596h. Leave it out to watch until Ctrl-C.');
  return parseSpan(text);
}

export function register(program: Command): void {
  const command = program
    .command('monitor')
    .description("print a network's changes as they happen, and at the end analyse its LSA traffic")
    .option('-i, --interface <name>', 'listen silently on this LAN; may be repeated', collect)
    .option(
      '--partial <name>',
      'hold a partial adjacency on this point-to-point link; may be repeated',
      collect,
    )
    .option('--router-id <id>', "for --partial (default: the interface's address)", parseRouterId)
    .option(
      '--auth <type>',
      'for --partial: simple, md5 or hmac-sha256 and the like; the key is $STORMLAB_OSPF_KEY',
    )
    .option('--key-id <n>', 'for --auth (default: 1)')
    .option('--from <address>', 'follow a listener that runs with --serve; may be repeated', collect)
    .addOption(labOption())
    .addOption(
      new Option('--stdin', 'read a live capture from standard input').conflicts([
        'interface',
        'partial',
        'from',
        'lab',
        'serve',
      ]),
    )
    .addOption(
      new Option(
        '--serve <address>',
        "only listen, for an aggregator elsewhere: PORT, HOST:PORT or a socket's path",
      ).conflicts(['from', 'lab', 'json', 'ndjson', 'html', 'scenario', 'refreshInterval', 'oneInstance']),
    )
    .option('--for <time>', 'stop after this long (default: at Ctrl-C)', parseLength)
    .addOption(
      new Option('--ndjson', 'print each change as a line of JSON, and no summary').conflicts('json'),
    );
  withAnalysisOptions(command)
    .addHelpText('after', '\nWith nothing to listen on, it follows the live lab that is up.')
    .action((flags: Flags) => interruptible((signal) => monitor(flags, signal)));
}
