// Compiles the AssemblyScript and embeds it in a module, so that core needs no file access.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const folder = "core/linalg/kernels";
const flags = ["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd,relaxed-simd"];
let binary;
const { error, stderr } = await asc.main(
  [`${folder}/assembly/index.ts`, "--outFile", "kernels.wasm", "--initialMemory", "1", ...flags],
  { writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw new Error(stderr.toString());
const base64 = Buffer.from(binary).toString("base64");
writeFileSync(
  `${folder}/binary.ts`,
  `// Generated from assembly/ by \`npm run build\`.\nexport const binary: string = "${base64}";\n`,
);
