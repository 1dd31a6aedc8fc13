import type { Map as MapLibre } from "maplibre-gl";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { rounded } from "../../core/wording.ts";
import type { Drawing } from "../../main/service/types.ts";
import { update, useStore } from "../store.ts";
import { createMap, frame } from "./base-map.ts";
import type { Palette } from "./colours.ts";
import type { Marks } from "./marks.ts";
import { type SiteLayer, addSites } from "./sites.ts";

interface Props {
  title: string;
  drawing: Drawing;
  values?: Float64Array;
  palette?: Palette;
  marks: Marks[];
  /** The maps that pan and zoom together. */
  linked: Set<MapLibre>;
  /** Legends. */
  children?: ReactNode;
}

export function siteName(drawing: Drawing, site: number): string {
  return drawing.type === "features"
    ? drawing.names[site] || `row ${site + 1}`
    : `cell ${(site + 1).toLocaleString("en-US")}`;
}

/** Keeps the others in step with a map, and keeps the data in view when its size changes. */
function link(map: MapLibre, linked: Set<MapLibre>, drawing: Drawing): void {
  let isUntouched = true;
  linked.add(map);
  map.on("move", (event) => {
    if (event.originalEvent) isUntouched = false;
    if ("isEcho" in event) return;
    for (const other of linked)
      if (other !== map)
        other.jumpTo({ center: map.getCenter(), zoom: map.getZoom() }, { isEcho: true });
  });
  map.on("resize", () => isUntouched && frame(map, drawing.box));
  map.on("remove", () => linked.delete(map));
}

export function Pane({
  title,
  drawing,
  values,
  palette,
  marks,
  linked,
  children,
}: Props): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [ready, setReady] = useState<{ map: MapLibre; sites: SiteLayer }>();
  const [hovered, setHovered] = useState<number>();
  const [drawn, setDrawn] = useState<Float64Array | null>();
  const site = useStore((state) => state.site);

  useEffect(() => {
    const map = createMap(container.current!, drawing);
    link(map, linked, drawing);
    map.once("style.load", () => {
      const sites = addSites(map, drawing);
      map.on("click", (event) => update({ site: sites.siteAt(event) }));
      map.on("mousemove", (event) => setHovered(sites.siteAt(event)));
      map.on("mouseout", () => setHovered(undefined));
      setReady({ map, sites });
    });
    return () => map.remove();
  }, [drawing, linked]);

  useEffect(() => {
    if (values && palette) ready?.sites.paint(values, palette);
    ready?.map.once("idle", () => setDrawn(palette ? values : null));
  }, [ready, values, palette]);

  useEffect(() => ready?.sites.select(site), [ready, site]);

  useEffect(() => {
    if (!ready) return undefined;
    const { map } = ready;
    const draw = (): void => {
      const { clientWidth, clientHeight } = map.getContainer();
      const context = Object.assign(canvas.current!, {
        width: clientWidth * devicePixelRatio,
        height: clientHeight * devicePixelRatio,
      }).getContext("2d")!;
      context.scale(devicePixelRatio, devicePixelRatio);
      for (const mark of marks) mark(context, map);
    };
    draw();
    return map.on("move", draw).unsubscribe;
  }, [ready, marks]);

  return (
    <section
      className="pane"
      aria-label={title}
      aria-busy={drawn === undefined || (drawn ?? undefined) !== values}
    >
      <div ref={container} className="map" />
      <canvas ref={canvas} className="marks" />
      {hovered !== undefined && (
        <div className="floating readout">
          {siteName(drawing, hovered)}
          {values && <b> {rounded(values[hovered], 4)}</b>}
        </div>
      )}
      {children && <div className="floating legend">{children}</div>}
    </section>
  );
}
