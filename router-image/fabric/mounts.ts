/** Where the fabric's container has the host's /sys/fs/cgroup, if it has it. */
export const HOST_CGROUPS = '/host/cgroup';
