import { reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";
import { importBenchmark, importHours } from "../validation/adriatic-hours.ts";

await using project = testProject();
const storm = await importBenchmark(project, "storm");
await reportFit("circular.projected, 105 stations", project, storm);
const panel = await importBenchmark(project, "spacetime");
await reportFit("circular.projected, 20 stations × 6 times", project, panel);
const hour = await importHours(project, "april_05_06_storm", [36], 1494);
delete hour.data.holdout;
await reportFit("circular.projected, 1,494 sites by neighbours", project, hour);
