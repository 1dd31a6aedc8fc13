#!/usr/bin/env node
// Runs the command line on a Node that is new enough: better-sqlite3 crashes on Node 20.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const entry = new URL("../dist/main/doors/cli/index.js", import.meta.url);

if (Number.parseInt(process.versions.node) >= 24) {
  await import(entry);
} else {
  const require = createRequire(import.meta.url);
  const node = join(
    dirname(require.resolve("node/package.json")),
    require("node/package.json").bin.node,
  );
  const env = { ...process.env, MORAINE_LAUNCHER: String(process.pid) };
  const child = spawn(node, [fileURLToPath(entry), ...process.argv.slice(2)], {
    stdio: "inherit",
    env,
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(signal, () => child.kill(signal));
  child.on("exit", (code) => process.exit(code ?? 1));
}
