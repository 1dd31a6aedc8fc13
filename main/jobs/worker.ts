// The entry of a job process: a utility process under Electron, and a child process elsewhere.
import { isAlive } from "./alive.ts";
import { type Feedback, createFeedback } from "./feedback.ts";
import type { Reply, Request } from "./pool.ts";
import { tasks } from "./tasks.ts";

interface ParentPort {
  postMessage(message: Reply): void;
  on(event: "message", listener: (event: { data: Request }) => void): void;
}

const port = (process as { parentPort?: ParentPort }).parentPort;
const send = (reply: Reply): void => void (port ? port.postMessage(reply) : process.send!(reply));

async function perform({ task, input }: Request): Promise<void> {
  try {
    const run = tasks[task] as (input: unknown, feedback: Feedback) => unknown;
    send({
      result: await run(
        input,
        createFeedback((progress) => send({ progress })),
      ),
    });
  } catch (caught) {
    const { name, message, stack } = caught instanceof Error ? caught : new Error(String(caught));
    send({ error: { name, message, stack } });
  }
}

if (port) port.on("message", (event) => void perform(event.data));
else process.on("message", (request) => void perform(request as Request));

// The host decides what Ctrl-C means, and a job never outlives it.
const host = Number(process.argv.at(-1));
process.on("SIGINT", () => {});
process.on("disconnect", () => process.exit());
process.on("error", () => process.exit());
setInterval(() => isAlive(host) || process.exit(), 1000).unref();
