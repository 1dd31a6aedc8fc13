import { STORM_PRIORS, benchSpec, hourSpec } from "../plugins/circular/wrapped/waves.ts";
import { report, reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";

const project = testProject();
try {
  const scored = async (title, spec) => {
    const { scores, statistics } = await reportFit(title, project, spec);
    const { disputedWindings } = statistics;
    const { crps, ape, baselines } = scores;
    if (baselines)
      report("  held out", { crps, ape, nearest: baselines.nearest.ape, disputedWindings });
  };
  const storm = await benchSpec(project, "storm");
  await scored("storm, 105 sites", storm);
  const long = { ...storm, options: STORM_PRIORS, sampler: { draws: 10_000 } };
  await scored("storm, CircSpaceTime's model, 2 × 10,000 draws", long);
  await scored("calm, 100 sites", await benchSpec(project, "calm"));
  await scored("20 sites × 6 times", await benchSpec(project, "spacetime"));
  for (const [file, time] of [
    ["may_snapshots", "2010-05-05T12:00"],
    ["april_02_03_calm", "2010-04-02T12:00"],
  ])
    await scored(`1,494 sites at ${time}`, await hourSpec(project, file, time, 0));
} finally {
  await project.close();
}
