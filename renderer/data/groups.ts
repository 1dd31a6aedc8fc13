// Which of the waiting files make one layer.

const SIDECAR = /\.(dbf|shx|prj|cpg|sbn|sbx|qix|qmd|tfw|ovr|xml|mid|map|id|ind)$/i;
const RASTER = /\.(tiff?|asc|nc4?|cdf|gri?b2?)$/i;

export interface Group {
  /** One, or several dated rasters. */
  main: File[];
  /** Their sidecars. */
  others: File[];
  name: string;
}

const stemOf = ({ name }: File): string =>
  name.replace(/(\.\w+\.aux|\.(shp|tiff?)(?=\.))?\.\w+$/i, "");
/** The same for rain_2020-07.tif and rain_2020-08.tif. */
const undated = ({ name }: File): string => name.replaceAll(/\d+/g, "0");

export function nextGroup(files: File[]): Group | undefined {
  const isSidecar = (file: File): boolean =>
    SIDECAR.test(file.name) ||
    (/\.dat$/i.test(file.name) &&
      files.some((other) => other.name.toLowerCase() === `${stemOf(file).toLowerCase()}.tab`));
  const first = files.find((file) => !isSidecar(file)) ?? files.at(0);
  if (!first) return undefined;
  const isDated = RASTER.test(first.name) && /(1[6-9]|2[0-2])\d\d/.test(first.name);
  const main = isDated ? files.filter((file) => undated(file) === undated(first)) : [first];
  const others = files.filter(
    (file) =>
      !main.includes(file) && isSidecar(file) && main.some((each) => stemOf(each) === stemOf(file)),
  );
  return {
    main,
    others,
    name:
      (main.length > 1 && stemOf(first).replace(/[-_. ]*(1[6-9]|2[0-2])\d\d[-_.\dTQ]*/, "")) ||
      stemOf(first),
  };
}
