import type { Roles } from "../../../core/plugin/model.ts";

export const QUESTION = "Map directions between stations, and forecast them";

export const roles: Roles = {
  geometry: "points",
  time: "any",
  response: "angle",
  columns: {
    group: {
      label: "Classes",
      help: "A field such as sea state. Each class gets its own mean direction and scatter. It must be known wherever and whenever you predict.",
      type: "category",
    },
    covariates: {
      label: "Covariates",
      help: "Numeric fields or raster layers that turn the mean direction. They must be known wherever and whenever you predict.",
      type: "number",
      many: true,
    },
  },
};
