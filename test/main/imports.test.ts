import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { testProject } from "../support/project.ts";

test.each([
  ["core/a.ts", "node:fs"],
  ["core/x/a.ts", "../../plugins/index.ts"],
  ["plugins/point/x/a.ts", "../../areal/index.ts"],
  ["plugins/point/x/a.ts", "../../../main/data/spec.ts"],
  ["main/a.ts", "../renderer/api.ts"],
  ["renderer/x/a.ts", "../../main/service/operations.ts"],
])("the linter stops %s from importing %s", async (file, source) => {
  await using scratch = testProject();
  cpSync(".oxlintrc.json", join(scratch.folder, ".oxlintrc.json"));
  mkdirSync(dirname(join(scratch.folder, file)), { recursive: true });
  writeFileSync(
    join(scratch.folder, file),
    `import { x } from "${source}";\nexport const y = x;\n`,
  );
  const { stdout } = spawnSync(process.execPath, [resolve("node_modules/oxlint/bin/oxlint")], {
    cwd: scratch.folder,
    encoding: "utf8",
  });
  expect(stdout).toMatch(/no-restricted-imports/);
});
