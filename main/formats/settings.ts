import { z } from "zod";

/** What the user may say about a file, where Moraine would otherwise infer or ask. */
export const importSettings = z.object({
  crs: z.string().optional(),
  x: z.string().optional(),
  y: z.string().optional(),
  encoding: z.string().optional(),
  /** One band of a raster, or one shapefile of a zip. */
  variable: z.string().optional(),
  decimal: z.enum(["point", "comma"]).optional(),
  dates: z.enum(["dmy", "mdy"]).optional(),
});

export type ImportSettings = z.infer<typeof importSettings>;
