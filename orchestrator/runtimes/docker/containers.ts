import type Docker from 'dockerode';
import { HOST_CGROUPS } from '../../../router-image/fabric/mounts.js';
import { guestCommand } from '../../../router-image/peers/guest-files.js';
import type { PlannedRouter } from '../../model/plan.js';
import { commandOf, memoryLimitOf, routerProgram } from '../real-time/router-kinds.js';
import type { Engine } from './engine.js';
import { IMAGE_FOLDER } from './image.js';
import { LAB_LABEL, ROLE_LABEL } from './leftovers.js';

type Options = Docker.ContainerCreateOptions;
type Traits = Pick<Engine, 'info' | 'product'>;

/** The relay emulates links, so it must get the CPU ahead of the routers. */
export const FABRIC_CPU_SHARES = 65_536;

/** No network, mounts or ports. The container ends, and is removed, when its standard input closes. */
function common(
  lab: string,
  role: string,
  image: string,
  command: string[],
  host: Docker.HostConfig,
): Options {
  return {
    Image: image,
    Entrypoint: ['node', ...command],
    Labels: { [LAB_LABEL]: lab, [ROLE_LABEL]: role },
    NetworkDisabled: true,
    OpenStdin: true,
    StdinOnce: true,
    AttachStdin: true,
    AttachStdout: true,
    AttachStderr: true,
    HostConfig: {
      AutoRemove: true,
      NetworkMode: 'none',
      IpcMode: 'none',
      ReadonlyRootfs: true,
      CapDrop: ['ALL'],
      LogConfig: { Type: 'none', Config: {} },
      ...host,
    },
  };
}

/** `PodmanContainers` asks a container that has ended how it did, so Podman must not remove it unasked. */
function forEngine({ product }: Traits, options: Options): Options {
  if (product !== 'Podman') return options;
  return { ...options, StopTimeout: 0, HostConfig: { ...options.HostConfig, AutoRemove: false } };
}

export function fabricContainer(engine: Traits, lab: string, image: string): Options {
  const { info, product } = engine;
  const options = common(lab, 'fabric', image, [`${IMAGE_FOLDER}/fabric.cjs`], {
    PidMode: 'host',
    ...(info.CPUShares && { CpuShares: FABRIC_CPU_SHARES }),
    CapAdd: ['NET_ADMIN', 'NET_RAW', 'SYS_ADMIN', 'SYS_PTRACE', 'SYS_NICE'],
    // It writes the routers' /proc/sys/net, which Docker allows by ReadonlyPaths and Podman by unmask.
    SecurityOpt: [
      'apparmor=unconfined',
      'label=disable',
      ...(product === 'Podman' ? ['unmask=/proc/sys'] : []),
    ],
    ReadonlyPaths: [],
    // It corrects the CPU quotas that are rounded on their way through systemd.
    ...(info.CgroupDriver === 'systemd' && { Binds: [`/sys/fs/cgroup:${HOST_CGROUPS}`] }),
  });
  return forEngine(engine, { ...options, name: `${lab}-fabric` });
}

/** A swarm run's one plain container. It is labelled as the fabric, so that the run counts as alive while it runs. */
export function gatewayContainer(lab: string, image: string): Options {
  const options = common(lab, 'fabric', image, [`${IMAGE_FOLDER}/gateway.cjs`], {
    NetworkMode: 'host',
    SecurityOpt: ['no-new-privileges'],
    CpuShares: FABRIC_CPU_SHARES,
  });
  return { ...options, NetworkDisabled: false, name: `${lab}-gateway` };
}

/** In a user's image the daemon may write wherever it was built to, whoever owns the folder. It goes with the container. */
function inOwnImage({ Entrypoint = [], HostConfig = {}, ...rest }: Options): Options {
  return {
    ...rest,
    Entrypoint: [...guestCommand('node'), ...Entrypoint.slice(1)],
    HostConfig: {
      ...HostConfig,
      ReadonlyRootfs: false,
      CapAdd: [...(HostConfig.CapAdd as string[]), 'DAC_OVERRIDE'],
    },
  };
}

export function routerContainer(
  engine: Traits,
  lab: string,
  image: string,
  index: number,
  router: PlannedRouter,
): Options {
  const program = routerProgram(router.kind);
  const memory = memoryLimitOf(router);
  const options = common(lab, 'router', image, commandOf(program, IMAGE_FOLDER), {
    CapAdd: ['NET_ADMIN', 'NET_RAW', ...(program.capabilities ?? [])],
    SecurityOpt: ['no-new-privileges'],
    Tmpfs: Object.fromEntries((program.writableFolders ?? []).map((folder) => [folder, ''])),
    // An engine may be set to show containers the host's cgroups, and the fabric reads a router's own.
    ...(engine.info.CgroupVersion === '2' && { CgroupnsMode: 'private' }),
    ...(memory !== null && { Memory: memory, MemorySwap: memory }),
  });
  const readable = router.name
    .normalize('NFKD')
    .replace(/[^A-Za-z0-9]+/g, '')
    .slice(0, 24);
  const named = { ...options, name: `${lab}-${index}-${readable}` };
  return forEngine(engine, router.image === undefined ? named : inOwnImage(named));
}
