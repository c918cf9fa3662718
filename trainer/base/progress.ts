/** Reports that a share of a named piece of work is done. */
export type Progress = (label: string, share: number) => void;

/** What long work tells its caller. */
export interface Listener {
  onProgress?: Progress;
  /** A fact worth a line, such as the backend in use. */
  onNote?: (text: string) => void;
}
