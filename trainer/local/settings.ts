/* Apart from local-worker.ts, so that the library's types do not need Miniflare's. */

export interface WorkerSettings {
  lite?: boolean;
  /** The Worker's variables and secrets. */
  env?: Record<string, string>;
  /** Requests that one address may make in ten seconds. */
  rateLimit?: number;
}

export interface HostSettings {
  host?: string;
  /** 0 takes any free port. */
  port?: number;
  /** A folder that keeps the bucket and the lists across restarts. */
  state?: string;
  /** Gets each line of the Worker's log. */
  onLog?: (line: string) => void;
}
