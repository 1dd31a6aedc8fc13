import type { Map as MapLibre } from "maplibre-gl";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { rounded } from "../../core/wording.ts";
import type { Drawing } from "../../main/service/types.ts";
import { update, useStore } from "../store.ts";
import { createMap, frame } from "./base-map.ts";
import type { Palette } from "./colours.ts";
import type { Marks } from "./marks.ts";
import { type Hit, type SiteLayer, addSites } from "./sites.ts";

interface Props {
  title: string;
  /** The whole, which the map is made for. */
  drawing: Drawing;
  /** What is drawn, if that is only the part of a large raster that is in view. */
  detail?: Drawing;
  onView?(view: Drawing["box"]): void;
  values?: Float64Array;
  palette?: Palette;
  marks?: Marks[];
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
  detail = drawing,
  onView,
  values,
  palette,
  marks,
  linked,
  children,
}: Props): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [map, setMap] = useState<MapLibre>();
  const [ready, setReady] = useState<{ map: MapLibre; sites: SiteLayer }>();
  const [hovered, setHovered] = useState<Hit>();
  const [drawn, setDrawn] = useState<Float64Array | null>();
  const site = useStore((state) => state.site);

  useEffect(() => {
    const created = createMap(container.current!, drawing);
    link(created, linked, drawing);
    created.once("style.load", () => setMap(created));
    return () => created.remove();
  }, [drawing, linked]);

  useEffect(() => {
    if (!map) return undefined;
    const sites = addSites(map, detail);
    const listening = [
      map.on("click", (event) => update({ site: sites.siteAt(event)?.site })),
      map.on("mousemove", (event) => setHovered(sites.siteAt(event))),
      map.on("mouseout", () => setHovered(undefined)),
    ];
    // The layer lives in MapLibre, and what follows must wait until it is there.
    queueMicrotask(() => setReady({ map, sites }));
    return () => {
      for (const { unsubscribe } of listening) unsubscribe();
      if (linked.has(map)) sites.remove();
    };
  }, [map, detail, linked]);

  useEffect(
    () =>
      onView &&
      map?.on("moveend", () => onView(map.getBounds().toArray().flat() as Drawing["box"]))
        .unsubscribe,
    [map, onView],
  );

  useEffect(() => {
    if (values && palette) ready?.sites.paint(values, palette);
    ready?.map.once("idle", () => setDrawn(palette ? values : null));
  }, [ready, values, palette]);

  useEffect(() => ready?.sites.select(site), [ready, site]);

  useEffect(() => {
    if (!map) return undefined;
    const draw = (): void => {
      const { clientWidth, clientHeight } = map.getContainer();
      const context = Object.assign(canvas.current!, {
        width: clientWidth * devicePixelRatio,
        height: clientHeight * devicePixelRatio,
      }).getContext("2d")!;
      context.scale(devicePixelRatio, devicePixelRatio);
      for (const mark of marks ?? []) mark(context, map);
    };
    draw();
    return map.on("move", draw).unsubscribe;
  }, [map, marks]);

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
          {siteName(drawing, hovered.site)}
          {values && <b> {rounded(values[hovered.place], 4)}</b>}
        </div>
      )}
      {children && <div className="floating legend">{children}</div>}
    </section>
  );
}
