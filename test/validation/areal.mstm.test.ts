import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Rng } from "../../core/random/rng.ts";
import { contiguity } from "../../core/spatial/contiguity.ts";
import { components } from "../../core/spatial/graph.ts";
import { moranEigenpairs } from "../../core/spatial/moran.ts";
import { mean, summarise } from "../../core/stats/summary.ts";
import { basisOf } from "../../plugins/areal/mstm/basis.ts";
import { mstm } from "../../plugins/areal/mstm/index.ts";
import { DESIGNS, calibrateDesign } from "../plugins/areal/mstm/calibration.ts";
import { drawsGiven, exactPosterior, posteriorMeans } from "../plugins/areal/mstm/oracle.ts";
import { geometry } from "../support/areas.ts";
import { report } from "../support/bench.ts";
import { CALIBRATION_LIMIT } from "../support/calibration.ts";
import { dataset, predict, prepare, sample } from "../support/model.ts";
import { testProject } from "../support/project.ts";
import { sharedAreas } from "../support/shared-areas.ts";
import { FULL, reference, sharedPath, sharedTable } from "../support/shared.ts";

const COUNTIES = "us-counties-labor/counties.zip";
const labour = sharedTable("us-counties-labor/labor_2007_2017.csv");
const expected = reference("us-counties-labor");
const isHeldOut = (geoid, shift) => (Math.floor(geoid / 2) + shift) % 3 === 0;

test.each([
  [COUNTIES, 4],
  ["us-counties-ncovr/ncovr.zip", 1],
  ["glasgow-health/glasgow_iz.zip", 2],
])("the graph and basis of %s match spdep's and SciPy's", (file, parts) => {
  const wanted = reference(file.split("/")[0]).moran_basis;
  const graph = contiguity(sharedAreas(file).map((area) => area.shape));
  expect([graph.size, graph.neighbours.length / 2, components(graph).length]).toEqual([
    wanted.n,
    wanted.edges,
    parts,
  ]);
  const { values } = moranEigenpairs(graph, [], 31);
  for (const [k, value] of wanted.eig_1_to_5.entries()) expect(values[k]).toBeCloseTo(value, 5);
  expect(values[29]).toBeCloseTo(wanted.eig_30, 5);
  expect(values[30]).toBeCloseTo(wanted.eig_31, 5);
  const precisions = basisOf(graph, [], 30, false).precisions.subarray(1);
  expect(30 * mean(precisions.map(Math.log))).toBeCloseTo(wanted.SQS_r30_logdet, 4);
  if (graph.size < 1000) {
    expect(moranEigenpairs(graph, [], wanted.n_positive + 1).values).toHaveLength(
      wanted.n_positive,
    );
  }
});

describe("Minnesota", () => {
  const areas = sharedAreas(COUNTIES).filter((area) => area.STATEFP === "27");
  const rows = new Map(labour.map((row) => [`${row.geoid} ${row.year}`, row]));
  const READ = [
    (row) => [Math.log(row.unemp_rate), 1 / row.unemployed],
    (row) => [
      row.population ? Math.log(row.labor_force / row.population) : NaN,
      1 / row.labor_force,
    ],
  ];
  const OPTIONS = { rank: 10, areaEffect: false, trend: "independent", standardise: false };

  function minnesota(variables) {
    const cells = variables.flatMap((_, l) =>
      Array.from({ length: 11 }, (__, t) =>
        areas.map(({ GEOID }) => {
          const [z, v] = READ[l](rows.get(`${GEOID} ${2007 + t}`));
          return [isHeldOut(GEOID, t + l) ? NaN : z, v];
        }),
      ).flat(),
    );
    return dataset(mstm, {
      times: 11,
      variables,
      response: cells.map(([z]) => z),
      variance: Float64Array.from(cells, ([, v]) => v),
      ...geometry(
        areas.map((area) => area.shape),
        "sphere",
      ),
    });
  }

  test("two variables with different windows match NumPy at fixed variances", () => {
    const wanted = expected.minnesota.C3_two_variables_fixed_parameters;
    const fixed = {
      fieldCovariance: wanted.Sigma.flat(),
      persistence: [wanted.rho],
      fineVariances: wanted.sigma2_xi,
    };
    const data = minnesota(["rate", "participation"]);
    const model = prepare(mstm, data, OPTIONS);
    const exact = exactPosterior(data, model, fixed);
    expect(Math.abs(exact.logMarginal - wanted.log_marginal)).toBeLessThan(1e-5);
    const means = posteriorMeans(data, model, fixed);
    const predictions = predict(mstm, data, model, drawsGiven(model, fixed, new Rng(1), 5000));
    for (const cell of wanted.cells) {
      const [l, t, i] = [
        cell.variable - 1,
        cell.year - 2007,
        areas.findIndex((area) => area.GEOID === cell.geoid),
      ];
      const k = (11 * l + t) * areas.length + i;
      const { sd } = summarise(predictions.map((out) => out.value[k]));
      report(`Minnesota ${cell.geoid} ${cell.year}`, { mean: means[k].toFixed(6), sd });
      expect(means[k]).toBeCloseTo(cell.mean, 5);
      expect(exact.at(l, t, i).sd).toBeCloseTo(cell.sd, 5);
      expect(Math.abs(sd / cell.sd - 1)).toBeLessThan(0.04);
    }
  });

  test("the full posterior matches quadrature", () => {
    const wanted = expected.minnesota.C4_variable_1_full_posterior;
    const model = prepare(mstm, minnesota(["rate"]), { ...OPTIONS, fieldPrior: [2, 0.1] });
    const posterior = sample(mstm, model, { draws: 2000 });
    for (const [name, key] of Object.entries({
      fineVariance: "sigma2_xi",
      fieldVariance: "sigma2_K",
      persistence: "rho",
    })) {
      const found = summarise(posterior.parameter(name));
      report(`Minnesota ${name}`, found);
      expect(Math.abs(found.mean - wanted[key].mean)).toBeLessThan(0.2 * wanted[key].sd);
      expect(Math.abs(found.sd - wanted[key].sd)).toBeLessThan(0.2 * wanted[key].sd);
    }
  });
});

describe("hold-outs, through a project", () => {
  let project;
  beforeAll(async () => {
    project = testProject();
    await project.importFile(sharedPath(COUNTIES));
    const rng = new Rng(2);
    const flagged = labour.map((row) => ({
      ...row,
      third: Number(isHeldOut(row.geoid, row.year - 2007)),
      random: Number(rng.uniform() < 0.25),
      georgia: Number(row.geoid.startsWith("13")),
      lastYear: Number(row.year === "2017"),
    }));
    await project.importRows("labour", flagged);
  });
  afterAll(() => project.close());

  const onCounties = {
    unit: "geoid",
    geometry: { layer: "counties", key: "GEOID" },
    transform: "log",
  };
  const national = (holdout) => ({
    ...onCounties,
    layer: "labour",
    time: "year",
    response: ["unemp_rate"],
    holdout,
  });

  /** Each variable's log-scale RMSE and coverage, with its baselines' RMSE. */
  async function scored(title, data, rest = {}) {
    const { scores, parameters } = await project.fit({ model: mstm.id, data, ...rest });
    const worstRhat = Math.max(...parameters.map((parameter) => parameter.rhat));
    if (!rest.sampler) expect(worstRhat).toBeLessThanOrEqual(1.05);
    return Object.entries(scores.variables ?? { "": scores }).map(([name, own]) => {
      const baselines = Object.entries(own.baselines).map(([rival, theirs]) => [
        rival,
        theirs.transformedRmse,
      ]);
      const figures = {
        rmse: own.transformedRmse,
        coverage: own.coverage,
        ...Object.fromEntries(baselines),
      };
      report(`${title} ${name}`, { ...figures, worstRhat });
      return { name, ...figures };
    });
  }

  function expectCovered({ coverage }) {
    expect(coverage).toBeGreaterThanOrEqual(0.92);
    expect(coverage).toBeLessThanOrEqual(0.98);
  }

  test("a third of the national unemployment rates", async () => {
    const [found] = await scored("a third", national("third"));
    expect(found.rmse).toBeLessThanOrEqual(0.11);
    expectCovered(found);
  });

  test.runIf(FULL)("a random quarter of them", async () => {
    const [found] = await scored("random", national("random"));
    expect(found.rmse).toBeLessThanOrEqual(0.8 * found.unitAndTimeMeans);
    expectCovered(found);
  });

  test.runIf(FULL)("a whole state", async () => {
    const [found] = await scored("Georgia", national("georgia"));
    expect(found.rmse).toBeLessThan(found.unitAndTimeMeans);
    expect(found.coverage).toBeGreaterThan(0.9);
  });

  test.runIf(FULL)("the last year, as a forecast", async () => {
    const [found] = await scored("2017", national("lastYear"));
    expect(found.rmse).toBeLessThan(found.unitAndTimeMeans);
    expect(found.coverage).toBeGreaterThan(0.9);
  });

  test.runIf(FULL).each([
    ["r30", 30, false],
    ["r100", 100, false],
    ["r100_with_alpha", 100, true],
  ])("the third with %s matches NumPy", async (key, rank, areaEffect) => {
    const options = {
      rank,
      areaEffect,
      islands: "leave",
      trend: "independent",
      standardise: false,
      fieldPrior: [2, 0.1],
    };
    const [found] = await scored(key, national("third"), {
      options,
      sampler: { warmup: 100, draws: 150, thin: 2 },
    });
    expect(Math.abs(found.rmse - expected.C5_national_holdout.rmse[key])).toBeLessThan(0.005);
  });

  test.runIf(FULL)("a fifth of three survey estimates with margins of error", async () => {
    const rng = new Rng(3);
    const rows = sharedTable("us-counties-labor/acs_2015_2019.csv").flatMap((row) =>
      ["median_household_income", "poverty", "uninsured"].map((measure) => ({
        geoid: row.geoid,
        measure,
        // A few counties have an estimate of zero, which has no logarithm.
        estimate: Number(row[measure]) || null,
        margin: row[`${measure}_moe`],
        hidden: Number(rng.uniform() < 0.2),
      })),
    );
    await project.importRows("acs", rows);
    const data = {
      ...onCounties,
      layer: "acs",
      variable: "measure",
      response: "estimate",
      moe: "margin",
      holdout: "hidden",
    };
    for (const found of await scored("ACS", data)) {
      expect(found.rmse).toBeLessThan(Math.min(found.mean, found.nearest));
      expectCovered(found);
    }
  });

  test("a third of two variables in Glasgow, against CARBayesST and the means", async () => {
    const rows = sharedTable("glasgow-health/health_2007_2011.csv").flatMap(
      ({ IZ, year, ...row }) =>
        Object.entries({ admissions: row.observed / row.expected, jsa: row.jsa }).map(
          ([measure, value], l) => ({
            IZ,
            year,
            measure,
            value,
            hidden: Number((Number(IZ.slice(-6)) + Number(year) - 2007 + l) % 3 === 0),
          }),
        ),
    );
    await project.importFile(sharedPath("glasgow-health/glasgow_iz.zip"));
    await project.importRows("health", rows);
    const found = await scored("Glasgow", {
      layer: "health",
      unit: "IZ",
      time: "year",
      geometry: { layer: "glasgow_iz", key: "IZ" },
      variable: "measure",
      response: "value",
      transform: "log",
      holdout: "hidden",
    });
    const peer = reference("glasgow-health")["CARBayesST_4.0"];
    for (const [l, own] of found.entries()) {
      expect(own.rmse).toBeLessThan(peer["MVST.CARar_gaussian"].holdout_rmse[l]);
      expect(own.rmse).toBeLessThan(peer.baseline_least_squares_area_plus_year_holdout_rmse[l]);
      expectCovered(own);
    }
  });
});

test.runIf(FULL).each(Object.keys(DESIGNS))("a long calibration with %s", (design) => {
  const { scores, worst } = calibrateDesign(design, 1500);
  report(`calibration, ${design}`, { statistics: Object.keys(scores).length, worst });
  expect(worst).toBeLessThan(CALIBRATION_LIMIT);
});
