// Builds dist/: the kernels, the host, the interface and the examples. npm runs it on Node 24.
import { execSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { build } from "vite";
import { STAMP, sourceHash } from "./stamp.js";

rmSync("dist", { recursive: true, force: true });
await import("./build-kernels.js");
execSync("tsc --noCheck", { stdio: "inherit" });
await build({ root: "renderer" });

const { models } = await import("../plugins/index.ts");
const { buildExample } = await import("../main/examples/build.ts");
for (const model of models) await buildExample(model, `dist/examples/${model.id}`);
writeFileSync(STAMP, sourceHash());
