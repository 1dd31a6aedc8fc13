// Installs and builds whatever is lacking. It runs before anything is installed, on Node 20.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { findChromium } from "./chromium.js";
import { isBuilt } from "./stamp.js";

/** Output goes to standard error, so that the command that follows has standard output to itself. */
const succeeds = (command) =>
  spawnSync(command, { shell: true, stdio: ["inherit", 2, 2] }).status === 0;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function isInstalled() {
  const record = "node_modules/.package-lock.json";
  if (!existsSync(record) || !existsSync("node_modules/node/bin")) return false;
  const [wanted, have] = ["package-lock.json", record].map(
    (file) => JSON.parse(readFileSync(file, "utf8")).packages,
  );
  return Object.entries(wanted).every(
    ([path, { version, optional }]) => !path || optional || have[path]?.version === version,
  );
}

async function ensureBrowser() {
  if (findChromium() || existsSync((await import("@playwright/test")).chromium.executablePath()))
    return;
  const debian =
    "apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core";
  if (
    process.getuid?.() === 0 &&
    existsSync("/etc/debian_version") &&
    succeeds(debian) &&
    findChromium()
  )
    return;
  if (!succeeds("npx playwright install chromium"))
    fail("The tests need Chromium. Install it, or set CHROMIUM to a browser's path.");
}

// Only Node's own install script is needed. Some npm versions would also try to compile
// better-sqlite3, which ships its binaries, and fail where there is no compiler.
const INSTALL = "npm ci --include=dev --ignore-scripts --loglevel=error && npm rebuild node";

if (!isInstalled() && !succeeds(INSTALL)) fail("The dependencies could not be installed.");
if (!isBuilt() && !succeeds("npm run --silent build")) fail("The build failed.");
if (process.argv.includes("--browser")) await ensureBrowser();
