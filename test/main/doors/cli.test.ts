// The built command, as a script would use it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { afterAll, beforeAll, expect, test } from "vitest";
import { testProject } from "../../support/project.ts";

const scratch = testProject();
const { folder, path } = scratch;
const run = (...args) =>
  spawnSync(process.execPath, ["bin/moraine.js", ...args], { encoding: "utf8" });
const json = (...args) => JSON.parse(run(...args, "--json").stdout);
let spec;
const specFile = (changes) =>
  scratch.write("changed.json", JSON.stringify({ ...spec, ...changes }));
const draws = (name) =>
  readFileSync(json("export", path, name, join(folder, "draws.csv"), "--draws").file, "utf8");

beforeAll(() => void (spec = json("example", "areal.mstm", folder).spec));
afterAll(() => scratch.close());

test("example, fit, summary and export", () => {
  expect(json("models")).toContainEqual(
    expect.objectContaining({ id: "areal.mstm", family: "areal", kind: "chain" }),
  );
  expect(run("models", "areal.mstm").stdout).toMatch(/rank \(integer\)/);
  expect(json("layers", path)[0]).toMatchObject({ kind: "polygons", crs: "EPSG:4326" });
  expect(
    run("fit", path, specFile({ sampler: { chains: 3, warmup: 10, draws: 20 } }), "--name", "first")
      .status,
  ).toBe(0);
  expect(json("runs", path)).toMatchObject([
    { name: "first", model: "areal.mstm", status: "done" },
  ]);
  const summary = json("summary", path, "first");
  expect(Object.keys(summary)).toEqual(
    expect.arrayContaining(["parameters", "statistics", "scores", "warnings", "seconds"]),
  );
  expect(Object.keys(summary.parameters[0])).toEqual(
    expect.arrayContaining(["name", "mean", "sd", "lower", "upper", "rhat", "essBulk", "essTail"]),
  );
  expect(summary.warnings[0]).toMatch(/Run longer/);
  expect(draws("first")).toMatch(/^\.chain,\.iteration,[^]*\n3,20,[^\n]*\n$/);
});

test("a mistake exits 2 with one line, and leaves the project as it was", () => {
  const before = readFileSync(path);
  const mistakes = [
    [() => ["import", path, scratch.write("bad.zip", "no")], /bad.zip/],
    [() => ["import", path, join(folder, "absent.csv")], /no file/],
    [() => ["import", path, scratch.write("far.csv", "lon,lat\n1,2\n1,200\n")], /Row 2/],
    [
      () => ["fit", path, specFile({ data: { ...spec.data, time: "yaer" } }), "--name", "x"],
      /no field "yaer"/,
    ],
    [() => ["fit", path, specFile({ options: { rnak: 3 } }), "--name", "x"], /no option "rnak"/],
    [() => ["fit", path, specFile({ sampler: { draws: -1 } }), "--name", "x"], /sampler.draws/],
    [() => ["fit", path, scratch.write("broken.json", "{"), "--name", "x"], /not valid JSON/],
    [() => ["fit", path, "spec.json"], /--name/],
    [() => ["export", path, "first", join(folder, "x.tif")], /not a raster/],
    [() => ["remove", path, spec.data.geometry.layer], /drawn on/],
    [() => ["summary", path, "nothing"], /no run "nothing"/],
    [() => ["fitt", path], /no command "fitt"/],
  ];
  for (const [args, message] of mistakes) {
    const { status, stdout, stderr } = run(...args());
    expect({ status, stdout, stderr: stderr.trim().split("\n") }).toEqual({
      status: 2,
      stdout: "",
      stderr: [expect.stringMatching(message)],
    });
    expect(readFileSync(path).equals(before), stderr).toBe(true);
  }
});

test.each([
  ["SIGKILL", "interrupted"],
  ["SIGINT", "cancelled"],
])("after %s a run is %s, and resumes to the draws of an unbroken one", async (signal, status) => {
  const sampler = { chains: 1, warmup: 10, draws: 1e6, thin: 5 };
  const child = spawn(
    process.execPath,
    ["bin/moraine.js", "fit", path, specFile({ sampler }), "--name", signal],
    { stdio: "ignore" },
  );
  const stored = () => {
    const db = new Database(path);
    const count = db
      .prepare(
        "SELECT total(count) FROM moraine_draws JOIN moraine_runs ON run = id WHERE name = ?",
      )
      .pluck()
      .get(signal);
    db.close();
    return count;
  };
  await expect.poll(stored, { timeout: 60_000 }).toBeGreaterThan(0);
  child.kill(signal);
  await once(child, "exit");
  expect(json("runs", path).at(-1).status).toBe(status);

  // A million draws kept the run alive until the signal. Finish it at a few more than it has.
  sampler.draws = stored() + 10;
  const db = new Database(path);
  db.prepare(
    "UPDATE moraine_runs SET sampling = json_set(sampling, '$.draws', ?) WHERE name = ?",
  ).run(sampler.draws, signal);
  db.close();
  expect(run("resume", path, signal).status).toBe(0);
  run("fit", path, specFile({ sampler }), "--name", `unbroken ${signal}`);
  expect(draws(signal)).toBe(draws(`unbroken ${signal}`));
});
