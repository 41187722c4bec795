import type { Command } from 'commander';
import { InputError } from '../errors.js';

interface Flags {
  out?: string;
  force?: boolean;
  anonymize?: boolean;
  instance?: string;
}

async function importFiles(
  files: string[],
  { out, force = false, anonymize, ...options }: Flags,
): Promise<void> {
  const [
    { anonymizedScenario, scenarioOfTopology },
    { formatSize, sizeOfPlan },
    { compactJson },
    { writeScenario },
    { printable },
    { checkWritable },
  ] = await Promise.all([
    import('../planner/import-topology.js'),
    import('../model/size.js'),
    import('../schema/compact-json.js'),
    import('../planner/writing/scenario-file.js'),
    import('../report/terminal.js'),
    import('../files/write.js'),
  ]);
  const [file] = files;
  const seen = await (await import('../monitor/import.js')).scenarioOfLsas(files, options);
  if (!seen && options.instance !== undefined)
    throw new InputError(
      `--instance is for a listing, a capture or its analysis, and ${file} is none of these.`,
    );
  const { plan, warnings, ...imported } = seen ?? scenarioOfTopology({ file, ...options });
  const scenario = anonymize ? anonymizedScenario(imported.scenario) : imported.scenario;
  for (const warning of warnings) process.stderr.write(printable(`Warning: ${warning}\n`));
  if (out) for (const input of files) checkWritable(out, input);
  if (out) writeScenario(out, scenario, force, file);
  else process.stdout.write(compactJson(scenario));
  process.stderr.write(printable(`${formatSize(sizeOfPlan(plan))}${out ? `, written to ${out}` : ''}\n`));
}

export function register(program: Command): void {
  program
    .command('import')
    .description("turn routers' database listings, captures or a topology file into a scenario")
    .argument(
      '<file...>',
      'listings of OSPF databases or captures, which are merged; or one of: GraphML, GML, GEXF, node-link JSON, Rocketfuel, REPETITA, SNDlib, a list or matrix of links, a cabling sheet, a containerlab file, the analysis of a capture',
    )
    .option('-o, --out <file>', 'write it here, as YAML if it ends in .yaml (default: standard output)')
    .option('--force', 'replace that file if it exists')
    .option(
      '--anonymize',
      'give routers, addresses, areas and tags new names, so that the scenario can be shared',
    )
    .option('--format <name>', "the file's format (default: told from its contents and name)")
    .option(
      '--instance <n>',
      'for a listing or capture with several instances of OSPF: which one (default: the largest)',
    )
    .option('--encoding <name>', 'such as windows-1250, for a file that is not UTF-8')
    .option('--cost-from <name>', 'the attribute or column with the weights')
    .option('--delay-from <name>', 'the attribute or column with the delays')
    .option('--delay-unit <unit>', 'us, ms or s, for delays that have no unit')
    .option('--area-from <name>', "the attribute or column with the links' areas")
    .option('--mtu-from <name>', 'the one with their MTUs')
    .option('--loss-from <name>', 'the one with their loss')
    .option('--jitter-from <name>', 'the one with their jitter')
    .option('--rate-from <name>', 'the one with their speeds')
    .option('--rate-unit <unit>', 'bit, kbit, Mbit or Gbit, for speeds that have no unit')
    .option('--directed', 'take opposite edges as the two directions of one link (default: as the file says)')
    .option('--no-directed', 'take every edge as a link of its own')
    .option('--keep-all', 'keep containers with no link, and power and console cables')
    .option('--decimal <mark>', '. or , where a CSV file leaves it in doubt')
    .option('--no-costs', 'leave out its weights')
    .option('--no-delays', 'leave out its delays')
    .action(importFiles);
}
