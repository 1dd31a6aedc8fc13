import { reportFit } from "../support/bench.ts";
import { testProject } from "../support/project.ts";
import { sharedPath } from "../support/shared.ts";

await using project = testProject();
await project.importFile(sharedPath("us-counties-labor/counties.zip"));
await project.importFile(sharedPath("us-counties-labor/labor_2007_2017.csv"));
await reportFit("areal.mstm, 3,109 counties × 11 years", project, {
  model: "areal.mstm",
  data: {
    layer: "labor_2007_2017",
    unit: "geoid",
    time: "year",
    geometry: { layer: "counties", key: "GEOID" },
    response: ["unemp_rate"],
    transform: "log",
  },
});
