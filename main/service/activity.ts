// Long work in progress. The doors poll it: event streams do not close reliably under Electron.
import type { Pool } from "../jobs/pool.ts";
import type { TaskInput, TaskName, TaskResult } from "../jobs/tasks.ts";

export interface ActivityStatus {
  id: number;
  project: string;
  /** The run or layer that it is making. */
  name: string;
  stage: string;
  /** One for each job of the stage: for each chain, say. */
  parts: { fraction: number; trace: number[] }[];
  traceLabel?: string;
  /** Of this stage, once there is a pace to go by. */
  secondsLeft?: number;
}

const TRACE_POINTS = 200;
const LEAST_SECONDS_FOR_A_PACE = 1;

export class Activity {
  readonly status: ActivityStatus;
  private readonly pool: Pool;
  private readonly controller = new AbortController();

  constructor(pool: Pool, id: number, project: string, name: string) {
    this.pool = pool;
    this.status = { id, project, name, stage: "Starting", parts: [] };
  }

  /** Runs one job for each input, side by side. If one fails, the rest are stopped first. */
  async stage<Name extends TaskName>(
    stage: string,
    task: Name,
    inputs: TaskInput<Name>[],
  ): Promise<TaskResult<Name>[]> {
    const parts = inputs.map(() => ({ fraction: 0, trace: [] as number[] }));
    Object.assign(this.status, { stage, parts, secondsLeft: undefined });
    const done = (): number => parts.reduce((sum, part) => sum + part.fraction, 0) / parts.length;
    // The pace is measured from each part's first report, since a resumed chain starts part-way.
    const pace = { since: 0, gained: 0 };
    const failure = new AbortController();
    const signal = AbortSignal.any([this.controller.signal, failure.signal]);

    const jobs = inputs.map(async (input, index) => {
      const part = parts[index];
      const result = await this.pool.run(task, input, {
        signal,
        onProgress: ({ fraction, trace }) => {
          pace.since ||= performance.now();
          if (part.fraction > 0) pace.gained += (fraction - part.fraction) / parts.length;
          part.fraction = Math.min(1, fraction);
          if (trace) {
            this.status.traceLabel = trace.label;
            part.trace = [...part.trace.slice(1 - TRACE_POINTS), trace.value];
          }
          const seconds = (performance.now() - pace.since) / 1000;
          if (seconds > LEAST_SECONDS_FOR_A_PACE && pace.gained > 0)
            this.status.secondsLeft = ((1 - done()) * seconds) / pace.gained;
        },
      });
      part.fraction = 1;
      return result;
    });
    try {
      return await Promise.all(jobs);
    } catch (error) {
      failure.abort();
      await Promise.allSettled(jobs);
      throw error;
    }
  }

  /** The same job in as many parts as there are cores. */
  shares(): { part: number; parts: number }[] {
    return Array.from({ length: this.pool.size }, (_, part) => ({ part, parts: this.pool.size }));
  }

  cancel(): void {
    this.controller.abort(new Cancelled(`"${this.status.name}" was cancelled.`));
  }
}

export class Cancelled extends Error {
  override name = "Cancelled";
}

export class Activities {
  private readonly pool: Pool;
  private readonly running = new Map<Activity, Promise<unknown>>();
  private count = 0;

  constructor(pool: Pool) {
    this.pool = pool;
  }

  start<T>(project: string, name: string, work: (activity: Activity) => Promise<T>): Promise<T> {
    const activity = new Activity(this.pool, ++this.count, project, name);
    const finished = work(activity).finally(() => this.running.delete(activity));
    this.running.set(activity, finished);
    return finished;
  }

  list(): ActivityStatus[] {
    return [...this.running.keys()].map((activity) => activity.status);
  }

  /** Cancels one, or all, and waits until they have tidied up. */
  async cancel(id?: number): Promise<void> {
    const chosen = [...this.running].filter(
      ([activity]) => id === undefined || activity.status.id === id,
    );
    for (const [activity] of chosen) activity.cancel();
    await Promise.allSettled(chosen.map(([, finished]) => finished));
  }
}
