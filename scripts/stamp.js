// What a build was made from, so that `ensure.js` can tell when it is stale.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

const SOURCES = ["core", "plugins", "main", "renderer", "scripts"];

export const STAMP = "dist/.stamp";

export function sourceHash() {
  const files = SOURCES.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  const hash = createHash("sha256");
  for (const file of [...files.filter((name) => /\.\w+$/.test(name)), "package-lock.json"].sort())
    hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

export function isBuilt() {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === sourceHash();
}
