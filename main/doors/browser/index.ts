// The routes on 127.0.0.1, for whoever holds this launch's token.
import { spawn } from "node:child_process";
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import { parse as parseCookies } from "hono/utils/cookie";
import { InputError } from "../../../core/errors.ts";
import { createService } from "../../service/operations.ts";
import { createRoutes } from "../../service/routes.ts";

export interface Serving {
  address: string;
  close(): Promise<void>;
}

const refusal = (why: string, status = 403): Response => new Response(why, { status });

export async function startServing({
  project,
  port = 0,
}: {
  project?: string;
  port?: number;
}): Promise<Serving> {
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw new InputError(`${port} is not a port. Choose one from 1024 to 65535.`);
  const service = createService();
  const opened =
    project && (await service.operations.open({ project, create: !existsSync(project) })).project;
  const routes = createRoutes(service.operations);
  const token = randomBytes(24).toString("hex");
  const isToken = (given?: string | null): boolean =>
    Buffer.byteLength(given ?? "") === token.length &&
    timingSafeEqual(Buffer.from(given!), Buffer.from(token));

  async function guarded(request: Request): Promise<Response> {
    const { headers } = request;
    // Any port will do in Host, since a tunnel to a remote workstation may change it.
    const host = headers.get("host") ?? "";
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host))
      return refusal("Moraine answers only to 127.0.0.1 and localhost.");
    if ((headers.get("origin") ?? `http://${host}`) !== `http://${host}`)
      return refusal("Moraine answers only its own page.");
    // Cookies ignore ports, so the name tells two servers apart.
    const cookie = `moraine-${bound}`;
    const inAddress = isToken(new URL(request.url).searchParams.get("token"));
    if (!inAddress && !isToken(parseCookies(headers.get("cookie") ?? "")[cookie]))
      return refusal("Open the address that Moraine printed, with its token.", 401);
    const response = await routes.fetch(request);
    if (inAddress)
      response.headers.append(
        "set-cookie",
        `${cookie}=${token}; HttpOnly; SameSite=Strict; Path=/`,
      );
    return response;
  }

  const server = serve({ fetch: guarded, hostname: "127.0.0.1", port }) as Server;
  await once(server, "listening").catch((error: Error) =>
    Promise.reject(
      new InputError(
        `Moraine cannot listen on port ${port} (${error.message}). Choose another (--port).`,
      ),
    ),
  );
  const bound = (server.address() as AddressInfo).port;
  return {
    address: `http://127.0.0.1:${bound}/?token=${token}${opened ? `&project=${encodeURIComponent(opened)}` : ""}`,
    async close() {
      server.close();
      await service.close();
      server.closeAllConnections();
      routes.close();
    },
  };
}

export async function serveUntilStopped(settings: {
  project?: string;
  port?: number;
  open: boolean;
}): Promise<string> {
  const { address, close } = await startServing(settings);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => void close());
  if (settings.open) {
    const openers: Partial<Record<NodeJS.Platform, string[]>> = {
      darwin: ["open"],
      win32: ["rundll32", "url.dll,FileProtocolHandler"],
    };
    const [opener, ...args] = openers[process.platform] ?? ["xdg-open"];
    // With no browser to open, the printed address still serves.
    spawn(opener, [...args, address], { stdio: "ignore", detached: true })
      .on("error", () => {})
      .unref();
  }
  return address;
}
