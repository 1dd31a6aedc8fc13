import { test } from "../e2e/app.ts";
import { countyJob } from "../e2e/county-job.ts";
import { sharedPath } from "../support/shared.ts";

test("the county job on all 3,109 counties", async ({ app, page }) => {
  const files = ["counties.zip", "labor_2007_2017.csv"].map((file) =>
    sharedPath(`us-counties-labor/${file}`),
  );
  await countyJob(app, page, {
    files,
    map: "counties.zip",
    table: "labor_2007_2017",
    unmatched: ["46102", "46113", "51515"],
    lastYear: "2017",
  });
});
