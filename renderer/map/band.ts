import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import type { Drawing, Variable } from "../../main/service/types.ts";
import { call, useCall } from "../api.ts";
import { useStore } from "../store.ts";
import { type Palette, paletteFor } from "./colours.ts";

export interface Band {
  values?: Float64Array;
  /** The drawing that the values belong to. While new ones load, it is still the last. */
  detail: Drawing;
  palette?: Palette;
}

/** One statistic at the current time, with colours that hold for all times. */
export function useBand(
  name: string,
  wanted: Drawing,
  variable: Variable | undefined,
  statistic: string | false | undefined,
  coloured = true,
): Band {
  const { project, variable: index, time } = useStore();
  const band =
    variable && statistic ? { project: project!, name, variable: index, statistic } : undefined;
  const input = band && {
    ...band,
    time: variable!.constant ? 0 : time,
    window: wanted.type === "image" ? wanted.overview?.window : undefined,
  };
  const { data } = useQuery({
    queryKey: ["values", input, wanted.box],
    queryFn: async () => ({ values: await call("values", input!), detail: wanted }),
    enabled: input !== undefined,
    placeholderData: input && keepPreviousData,
  });
  // Estimates, limits and observations share their classes, so that their maps can be compared.
  const basis =
    band && /lower|upper|observed/.test(band.statistic) ? { ...band, statistic: "mean" } : band;
  const sample = useCall("distribution", coloured && basis).data;
  const angles = variable?.angles;
  const palette = useMemo(
    () => (sample && statistic ? paletteFor(statistic, sample, angles) : undefined),
    [sample, statistic, angles],
  );
  return { detail: wanted, ...data, palette };
}
