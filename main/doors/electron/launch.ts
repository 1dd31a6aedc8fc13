// Starts Electron from Node. Its runtime is a download, which some machines cannot make.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { BUILD } from "../../service/places.ts";

const DOWNLOAD_PATIENCE_MS = 180_000;

function packageFolder(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve("electron/package.json"));
  } catch {
    return undefined;
  }
}

/** The runtime, if it is already on this machine. */
export function installedRuntime(): string | undefined {
  const folder = packageFolder();
  if (!folder || !existsSync(join(folder, "path.txt"))) return undefined;
  const runtime = join(folder, "dist", readFileSync(join(folder, "path.txt"), "utf8").trim());
  return existsSync(runtime) ? runtime : undefined;
}

/** Resolves when the app closes, or with the reason why it could not open. */
export async function launchDesktop(project?: string): Promise<string | undefined> {
  const folder = packageFolder();
  if (!folder) return "The Electron runtime is not installed";
  if (process.platform === "linux" && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return "There is no display for Electron's window";
  if (!installedRuntime())
    spawnSync(process.execPath, [join(folder, "install.js")], {
      stdio: "ignore",
      timeout: DOWNLOAD_PATIENCE_MS,
    });
  const runtime = installedRuntime();
  if (!runtime) return "The Electron runtime could not be downloaded";
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const app = spawn(runtime, [dirname(BUILD), ...(project ? [resolve(project)] : [])], {
    stdio: "inherit",
    env,
  });
  const [code] = await once(app, "exit").catch(() => [1]);
  return code === 0 ? undefined : "Electron could not run";
}
