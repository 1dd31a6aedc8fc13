import { reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";
import { sharedPath } from "../support/shared.ts";

await using project = testProject();
await project.importFile(sharedPath("adriatic-waves/april_05_06_storm.csv"), { name: "waves" });
const data = { layer: "waves", response: ["dir_deg"], group: "site" };
await reportFit("circular.uniformity, 71,712 angles at 1,494 sites", project, {
  model: "circular.uniformity",
  data,
});
