// The operations, shaped as HTTP: POST /api/<operation> with its arguments as JSON.
import {
  createReadStream,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeStream } from "node:stream/web";
import { Hono } from "hono";
import { getMimeType } from "hono/utils/mime";
import { encode } from "../../core/codec.ts";
import { InputError } from "../../core/errors.ts";
import type { Operations } from "./operations.ts";
import { BUILD } from "./places.ts";

/** Mantine and MapLibre set inline styles. Nothing may be fetched from anywhere else. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const BINARY = "application/octet-stream";

function fileResponse(path: string): Response {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    return new Response("Not found", { status: 404 });
  return new Response(Readable.toWeb(createReadStream(path)) as ReadableStream, {
    headers: { "content-type": getMimeType(path) ?? BINARY },
  });
}

export function createRoutes(operations: Operations): {
  fetch(request: Request): Promise<Response>;
  close(): void;
} {
  const app = new Hono();
  let exchange: string | undefined;
  /** Files on their way to or from a browser, which cannot name paths. They go when the app closes. */
  const exchanged = (batch: string, name: string): string => {
    if (!/^[\w-]+$/.test(batch) || name !== basename(name) || /^\.*$|\\/.test(name))
      throw new InputError(`"${name}" cannot be a file's name.`);
    exchange ??= mkdtempSync(join(tmpdir(), "moraine-"));
    mkdirSync(join(exchange, batch), { recursive: true });
    return join(exchange, batch, name);
  };

  app.use(async (context, next) => {
    await next();
    context.header("content-security-policy", POLICY);
    context.header("x-content-type-options", "nosniff");
    context.header("referrer-policy", "no-referrer");
  });
  app.post("/api/:operation", async (context) => {
    const name = context.req.param("operation");
    if (!Object.hasOwn(operations, name))
      return context.json({ error: `There is no operation "${name}".` }, 404);
    const input = await context.req
      .json()
      .catch(() => Promise.reject(new InputError("The request's body is not JSON.")));
    const result = await operations[name as keyof Operations](input);
    if (context.req.header("accept") === BINARY)
      return context.body(encode(result), 200, { "content-type": BINARY });
    const text = JSON.stringify(result ?? null, (_, value) =>
      ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value,
    );
    return context.body(text, 200, { "content-type": "application/json" });
  });
  app.put("/files/:batch/:name", async (context) => {
    const path = exchanged(context.req.param("batch"), context.req.param("name"));
    const { body } = context.req.raw;
    await pipeline(
      body ? Readable.fromWeb(body as NodeStream) : Readable.from([]),
      createWriteStream(path),
    );
    return context.json({ path });
  });
  app.get("/files/:batch/:name", (context) => {
    const response = fileResponse(exchanged(context.req.param("batch"), context.req.param("name")));
    response.headers.set("content-disposition", "attachment");
    return response;
  });
  app.get("/assets/:name{[\\w.-]+}", (context) =>
    fileResponse(join(BUILD, "renderer/assets", context.req.param("name"))),
  );
  app.get("/", () => fileResponse(join(BUILD, "renderer/index.html")));
  app.onError((error, context) =>
    context.json(
      { error: error.message, name: error.name },
      error instanceof InputError ? 400 : error.name === "Cancelled" ? 409 : 500,
    ),
  );

  return {
    fetch: async (request) => app.fetch(request),
    close: () => void (exchange && rmSync(exchange, { recursive: true, force: true })),
  };
}
