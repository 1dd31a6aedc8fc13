// What every registered model must do, tried on its own example through the service.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { periodOf } from "../../core/circular/convention.ts";
import { Rng } from "../../core/random/rng.ts";
import { mean } from "../../core/stats/summary.ts";
import { conventionOf } from "../../main/data/angles.ts";
import { buildExample } from "../../main/examples/build.ts";
import { Project } from "../../main/project/project.ts";
import { getRun } from "../../main/project/runs.ts";
import { loadFitted } from "../../main/results/fitted.ts";
import { models } from "../../plugins/index.ts";
import { testProject } from "../support/project.ts";

describe.each(models.map((model) => [model.id, model]))("%s", (id, model) => {
  const project = testProject();
  const hasDraws = model.kind !== "analysis";
  let spec;
  let summary;
  beforeAll(async () => {
    await buildExample(model, project.folder);
    spec = JSON.parse(readFileSync(join(project.folder, "spec.json"), "utf8"));
    summary = await project.fit(spec, "example");
  });
  afterAll(() => project.close());

  test("its example converges, and answers in words and pictures", async () => {
    expect(summary.headline).toMatch(/\w+ \w+.*\.$/);
    expect(summary.headline).not.toMatch(/NaN|undefined|Infinity/);
    expect(summary.warnings.filter((warning) => warning.includes("Run longer"))).toEqual([]);
    expect((await project.service.outputs({ name: "example" })).outputs.length).toBeGreaterThan(0);
    expect(new Set(summary.parameters.map(({ name }) => name)).size).toBe(
      summary.parameters.length,
    );
  });

  test("it has a benchmark, and a manual page that names every option", () => {
    expect(existsSync(`test/bench/${id}.ts`)).toBe(true);
    const page = readFileSync(`docs/models/${id}.md`, "utf8");
    expect(Object.keys(model.options).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
  });

  test.runIf(model.predict)("it estimates every cell", async () => {
    const rows = await project.exportRows("example");
    expect(Object.keys(rows[0]).join()).toBe(
      "unit,time,variable,observed,mean,sd,lower,upper,pred_lower,pred_upper",
    );
    expect(
      rows.filter((row) => !Number.isFinite(row.mean + row.sd + row.pred_lower + row.pred_upper)),
    ).toEqual([]);
  });

  test.runIf(hasDraws)("an extended run has the draws of an unbroken one", async () => {
    const sampler = { chains: 2, warmup: 20, draws: 30, thin: 1, seed: 5 };
    await project.fit({ ...spec, sampler }, "unbroken");
    await project.fit({ ...spec, sampler: { ...sampler, draws: 13 } }, "extended");
    await project.service.resume({ name: "extended", draws: 30 });
    const draws = await project.exportRows("unbroken", { draws: true });
    expect(draws).toHaveLength(60);
    expect(await project.exportRows("extended", { draws: true })).toEqual(draws);
  });

  test.runIf(hasDraws)("it simulates data of its own shape", () => {
    using open = Project.open(project.path);
    const { prepared, input } = loadFitted(open, getRun(open, "example"));
    const { parameters, response } = model.simulate(prepared, new Rng(1));
    expect(parameters).toHaveLength(summary.parameters.length);
    expect(response).toHaveLength(input.data.response.length);
    expect(
      response.filter(
        (value, cell) => Number.isNaN(value) && !Number.isNaN(input.data.response[cell]),
      ),
    ).toHaveLength(0);
  });

  test.runIf(model.roles.response === "angle")(
    "turning or mirroring the data does the same to every result",
    async () => {
      const period = periodOf(conventionOf(spec.data));
      const [field] = [spec.data.response].flat();
      const before = model.predict && (await project.exportRows("example"));
      const apart = (a, b) => Math.abs(a - b - period * Math.round((a - b) / period));
      const db = new Database(project.path);
      db.exec(
        `ALTER TABLE "${spec.data.layer}" ADD COLUMN original REAL; UPDATE "${spec.data.layer}" SET original = "${field}"`,
      );

      const check = async (turns, sign) => {
        const move = (angle) =>
          angle === null ? null : (((sign * angle + turns * period) % period) + period) % period;
        db.function("move", move).exec(
          `UPDATE "${spec.data.layer}" SET "${field}" = move(original)`,
        );
        const moved = await project.fit(spec);
        // Samplers agree up to Monte Carlo error. Under a mirror, a signed quantity may change its sign.
        for (const [k, old] of summary.parameters.entries()) {
          const now = moved.parameters[k];
          const error = old.angle
            ? apart(now.mean, old.angle === "turn" ? sign * old.mean : move(old.mean))
            : Math.min(Math.abs(now.mean - old.mean), Math.abs(now.mean - sign * old.mean));
          expect(error, old.name).toBeLessThanOrEqual(
            1e-9 + 4.5 * old.sd * Math.sqrt(1 / old.essBulk + 1 / now.essBulk || 0),
          );
        }
        for (const [name, old] of Object.entries(hasDraws ? {} : summary.statistics)) {
          const mirrored =
            sign > 0
              ? name
              : name.replace(/Lower|Upper/, (end) => (end === "Lower" ? "Upper" : "Lower"));
          const now = moved.statistics[mirrored];
          if (Number.isNaN(old)) expect(now, name).toBeNaN();
          else if (/Direction|Lower|Upper/.test(name))
            expect(apart(now, move(old)), name).toBeLessThan(1e-7);
          else
            expect(Math.abs(now - old), name).toBeLessThanOrEqual(
              1e-6 * Math.max(1, Math.abs(old)),
            );
        }
        if (!before) return;
        const after = await project.exportRows(moved.name);
        const inSds = (now, old) =>
          mean(
            before.map((row, k) => apart(after[k][now], move(row[old])) / (row.sd + 1e-6 * period)),
          );
        expect(inSds("mean", "mean")).toBeLessThan(0.15);
        expect(inSds(sign > 0 ? "lower" : "upper", "lower")).toBeLessThan(0.35);
      };
      // The first case carries the data's mean across north.
      const centre = hasDraws ? before?.[0].mean : summary.statistics.meanDirection;
      await check(1 - (centre ?? period / 2) / period, 1);
      const turns = fc.integer({ min: 1, max: 9972 }).map((k) => k / 9973);
      await fc.assert(
        fc.asyncProperty(turns, (each) => check(each, -1)),
        { seed: 1, numRuns: hasDraws ? 1 : 3, endOnFailure: true },
      );
      db.close();
    },
  );
});
