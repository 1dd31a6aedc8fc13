import { useElementSize } from "@mantine/hooks";
import { type PlotOptions, plot } from "@observablehq/plot";
import { type ReactNode, useEffect, useRef } from "react";

export function Figure({
  label,
  define,
}: {
  label: string;
  define(width: number): PlotOptions;
}): ReactNode {
  const { ref, width } = useElementSize();
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (width > 0)
      holder.current!.replaceChildren(
        plot({ width, style: { fontSize: "11px" }, ...define(width) }),
      );
  }, [width, define]);
  return (
    <div ref={ref} className="plot" role="img" aria-label={label} style={{ maxWidth: 640 }}>
      <div ref={holder} />
    </div>
  );
}
