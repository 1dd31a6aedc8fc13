import type { Operations } from "../../service/operations.ts";

/** Writes progress to standard error until the returned function is called. */
export function showProgress(operations: Operations): () => void {
  const isTerminal = process.stderr.isTTY;
  const CLEAR_LINE = "\r\x1b[K";
  const timer = setInterval(
    async () => {
      for (const { name, stage, parts, secondsLeft } of await operations.activities({})) {
        const shares = parts.some((part) => part.fraction > 0)
          ? parts.map((part) => ` ${Math.floor(100 * part.fraction)} %`).join("")
          : "";
        const line = `${name}: ${stage.toLowerCase()}${shares}${secondsLeft === undefined ? "" : `, about ${Math.ceil(secondsLeft)} s left`}`;
        process.stderr.write(isTerminal ? CLEAR_LINE + line : `${line}\n`);
      }
    },
    isTerminal ? 200 : 3000,
  );
  return () => {
    clearInterval(timer);
    if (isTerminal) process.stderr.write(CLEAR_LINE);
  };
}
