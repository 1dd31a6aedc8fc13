export interface Progress {
  /** Of this job, from 0 to 1. */
  fraction: number;
  /** A chain's latest value of one parameter. */
  trace?: { label: string; value: number };
}

/** How a job speaks to its host. */
export interface Feedback {
  /** Cheap enough for an inner loop. */
  isDue(): boolean;
  /** Waiting on it lets the process notice that its host has gone. */
  report(progress: Progress): Promise<void>;
}

const INTERVAL_MS = 150;

export function createFeedback(send: (progress: Progress) => void): Feedback {
  let due = 0;
  return {
    isDue: () => performance.now() >= due,
    report(progress) {
      due = performance.now() + INTERVAL_MS;
      send(progress);
      return new Promise((resolve) => setImmediate(resolve));
    },
  };
}
