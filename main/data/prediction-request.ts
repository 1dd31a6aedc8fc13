import { z } from "zod";

export const predictionRequest = z.object({
  /** Points, a raster whose cells to use, or polygons to clip a grid to. */
  at: z.string().optional(),
  /** In the unit of the data's coordinates, unless it ends in "m" or "km". */
  cell: z.union([z.number(), z.string()]).optional(),
  ahead: z.int().min(1).max(10_000).optional(),
  /** Only these times. */
  times: z.array(z.string()).min(1).optional(),
  exceeds: z.number().optional(),
  /** The raster that supplies a covariate, where its name is not the covariate's. */
  covariates: z.record(z.string(), z.string("Name its raster: --covariate NAME=RASTER")).optional(),
  /** How many of the stored draws to use. */
  draws: z.int().min(20).optional(),
});

export type PredictionRequest = z.infer<typeof predictionRequest>;
