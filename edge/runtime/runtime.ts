import type { Metadata } from "../../shared/file/metadata.js";
import type { Scorer } from "../../shared/queries/scorer.js";

export interface Session {
  metadata: Metadata;
  scorer: Scorer;
  release(): void | Promise<void>;
}

/** What runs a model file. */
export interface Runtime {
  name: string;
  /** The file has passed `decodeModel`. */
  open(bytes: Uint8Array): Session | Promise<Session>;
}
