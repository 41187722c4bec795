/** Simulators on other hosts. Jobs and their outcomes are plain data, which the pool carries and does not read. */

export interface JobPoolOptions {
  /** How many jobs at once. By default one for each core of the hosts. */
  jobs?: number;
  /** The most jobs that the caller can have under way at once. */
  useful: number;
  signal?: AbortSignal;
  onNote?(note: string): void;
}

export interface JobPool<Job, Outcome> {
  /** How many jobs it takes at once. */
  readonly slots: number;
  /** A job whose host is lost is run again on another, and `tries` counts that. */
  run(job: Job, signal: AbortSignal): Promise<{ outcome: Outcome; host: string; tries: number }>;
}

/** The header of a simulator's answer. Without an error, the frame's body is the outcome. */
export interface JobAnswer {
  error?: string;
}
