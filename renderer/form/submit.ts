import { call } from "../api.ts";
import { report, showWhenDone, update, useStore } from "../store.ts";

const POLL_MS = 200;

/**
 * Keeps a form open while its request can still be refused, so that the message appears beside the
 * fields. Once the work is under way the form closes, and the result is shown when it is ready.
 */
export async function submit(name: string, work: Promise<unknown>): Promise<void> {
  const { dialog } = useStore.getState();
  const finished = showWhenDone(name, work).then(() => true);
  const isUnderWay = async (): Promise<boolean> => {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    return (await call("activities", {})).some(
      (activity) => activity.name === name && activity.stage !== "Preparing",
    );
  };
  while (!(await Promise.race([finished, isUnderWay()])));
  if (useStore.getState().dialog === dialog) update({ dialog: undefined });
  finished.catch(report);
}
