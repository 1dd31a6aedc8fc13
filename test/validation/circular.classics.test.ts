// circular.describe and circular.uniformity against R's circular 0.4-95 and direct quadrature.
import { afterAll, beforeAll, expect, test } from "vitest";
import { testProject } from "../support/project.ts";
import { reference, sharedPath } from "../support/shared.ts";

const { r_circular: peer, bayes_uniformity: bayes } = reference("circular-classics");
const FIELDS = {
  "wind-col-de-la-roa": ["direction_rad", "radians", 2 * Math.PI],
  "icu-arrivals": ["time", "hours", 24],
  "feldspar-axial": ["axis_deg", "axial-degrees", 180],
  "wind-ozone": ["wind_deg", "degrees", 360],
};
const project = testProject();
const names = Object.keys(bayes.values).filter((name) => !name.includes(":"));
const layerOf = (name) => name.split(" ")[0];
beforeAll(async () => {
  for (const name of names)
    await project.importFile(sharedPath(`circular-classics/${layerOf(name)}.csv`));
});
afterAll(() => project.close());

async function statistics(model, layer, more = {}) {
  const [field, unit, period] = FIELDS[layer] ?? ["bearing_deg", "degrees", 360];
  const summary = await project.fit({
    model,
    data: { layer, response: [field], angles: { unit }, ...more },
  });
  return { ...summary.statistics, toRadians: (2 * Math.PI) / period };
}

const expectNear = (value, expected, tolerance = 1e-6) =>
  expect(Math.abs(value - expected)).toBeLessThan(tolerance * Math.max(1, Math.abs(expected)));

test.each(names)("%s", async (name) => {
  const described = await statistics("circular.describe", layerOf(name));
  const tested = await statistics("circular.uniformity", layerOf(name));
  const r = peer.values[name];
  expect(described.count).toBe(r.n);
  expectNear(
    described.meanDirection * described.toRadians,
    (r.mean_direction_rad + 2 * Math.PI) % (2 * Math.PI),
  );
  expectNear(described.resultantLength, r.mean_resultant_length);
  expectNear(described.circularSd * described.toRadians, r.circular_sd_rad);
  expectNear(described.kappa, r.vm_kappa_exact_root);
  expectNear(described.logLikelihood, r.vm_loglik_exact);
  expectNear(tested.rayleighP, r.rayleigh_p);
  expectNear(tested.kuiper, r.kuiper_V_modified);
  expectNear(tested.watson, r.watson_U2_modified);
  expectNear(tested.rao, r.rao_U_deg);

  const exact = bayes.values[name];
  expect(tested.logBayesFactor).toBeCloseTo(exact.log_BF10_vm_A12, 4);
  expect(Math.log(tested.bayesFactorTwoAngles)).toBeCloseTo(exact.log_BF10_vm_A13, 4);
  expect(Math.log(tested.bayesFactorJeffreys)).toBeCloseTo(exact.log_BF10_vm_jeffreys20, 4);
  expect(tested.logKernelBayesFactor).toBeCloseTo(exact.log_BF10_kde_jeffreys40, 4);
});

test("Mulder's pigeons, by group too, and the rounded bees", async () => {
  expect((await statistics("circular.uniformity", "pigeons-15")).bayesFactor).toBeCloseTo(
    38.542,
    3,
  );
  const ten = await statistics("circular.uniformity", "pigeons-10");
  expect([ten.probabilityUniform, ten.probabilityVonMises, ten.probabilityKernel]).toEqual(
    [0.0056, 0.0019, 0.9925].map((p) => expect.closeTo(p, 4)),
  );
  const treated = await statistics("circular.uniformity", "pigeons-treatments", {
    group: "treatment",
  });
  expect(treated["logBayesFactor[c]"]).toBeCloseTo(
    bayes.values["pigeons-treatments:c"].log_BF10_vm_A12,
    4,
  );
  expect((await statistics("circular.uniformity", "bees")).raoP).toBeGreaterThan(0.05);
});
