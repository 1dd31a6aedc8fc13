import { fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { extname, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { Progress } from "./feedback.ts";
import type { TaskInput, TaskName, TaskResult } from "./tasks.ts";

export interface Request {
  task: TaskName;
  input: unknown;
}

export interface Reply {
  progress?: Progress;
  result?: unknown;
  error?: { name: string; message: string; stack?: string };
}

export interface JobProcess {
  send(request: Request): void;
  kill(): void;
}

/** Starts a process on a script. It is all that differs between the doors. */
export type Launcher = (
  script: string,
  args: string[],
  events: { message(reply: Reply): void; exit(): void },
) => JobProcess;

export const launchChild: Launcher = (script, args, events) => {
  const child = fork(script, args, {
    serialization: "advanced",
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  child.on("message", events.message).on("exit", events.exit).on("error", events.exit);
  return { send: (request) => void child.send(request), kill: () => void child.kill("SIGKILL") };
};

export interface JobSettings {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Short work for the interface, which must not wait behind chains. */
  urgent?: boolean;
}

interface Worker {
  process: JobProcess;
  /** Called with nothing when the process dies. */
  listener?(reply?: Reply): void;
  retirement?: NodeJS.Timeout;
}

const SCRIPT = join(import.meta.dirname, `worker${extname(import.meta.filename)}`);
const IDLE_MS = 30_000;
const URGENT_LANES = 2;

/** Runs jobs in processes, as many at once as there are cores. Cancelling a job kills its process. */
export class Pool {
  readonly size = availableParallelism();
  private readonly launch: Launcher;
  private readonly workers = new Set<Worker>();
  private readonly lanes = [this.size, URGENT_LANES].map((free) => ({
    free,
    waiting: new Set<() => void>(),
  }));
  private closed = false;

  constructor(launch: Launcher) {
    this.launch = launch;
  }

  async run<Name extends TaskName>(
    task: Name,
    input: TaskInput<Name>,
    settings: JobSettings = {},
  ): Promise<TaskResult<Name>> {
    const { signal } = settings;
    const lane = this.lanes[settings.urgent ? 1 : 0];
    while (lane.free === 0 && !signal?.aborted) {
      const { promise, resolve } = Promise.withResolvers<void>();
      lane.waiting.add(resolve);
      signal?.addEventListener("abort", () => resolve(), { once: true });
      await promise;
    }
    signal?.throwIfAborted();
    lane.free--;
    try {
      return (await this.perform({ task, input }, settings)) as TaskResult<Name>;
    } finally {
      lane.free++;
      for (const wake of lane.waiting) wake();
      lane.waiting.clear();
    }
  }

  private perform(request: Request, { signal, onProgress }: JobSettings): Promise<unknown> {
    if (this.closed) throw new Error("Moraine is closing.");
    const worker = [...this.workers].find((each) => !each.listener) ?? this.start();
    clearTimeout(worker.retirement);
    const cancel = (): void => this.retire(worker);
    signal?.addEventListener("abort", cancel);
    return new Promise((resolve, reject) => {
      worker.listener = (reply) => {
        if (reply?.progress) return onProgress?.(reply.progress);
        worker.listener = undefined;
        worker.retirement = setTimeout(cancel, IDLE_MS).unref();
        signal?.removeEventListener("abort", cancel);
        if (!reply)
          return reject(
            signal?.aborted
              ? signal.reason
              : new JobDied(
                  "A job process stopped without a result. It may have run out of memory.",
                ),
          );
        if (!reply.error) return resolve(reply.result);
        return reject(
          Object.assign(
            reply.error.name === "InputError" ? new InputError() : new Error(),
            reply.error,
          ),
        );
      };
      worker.process.send(request);
    });
  }

  private start(): Worker {
    const worker: Worker = {
      process: this.launch(SCRIPT, [String(process.pid)], {
        message: (reply) => worker.listener?.(reply),
        exit: () => {
          this.workers.delete(worker);
          worker.listener?.();
        },
      }),
    };
    this.workers.add(worker);
    return worker;
  }

  private retire(worker: Worker): void {
    this.workers.delete(worker);
    worker.process.kill();
  }

  close(): void {
    this.closed = true;
    for (const worker of this.workers) this.retire(worker);
  }
}

export class JobDied extends Error {
  override name = "JobDied";
}
