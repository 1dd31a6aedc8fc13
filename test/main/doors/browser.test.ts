import { once } from "node:events";
import { get } from "node:http";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServing } from "../../../main/doors/browser/index.ts";

let server;
let address;
beforeAll(async () => {
  server = await startServing({});
  address = new URL(server.address);
});
afterAll(() => server.close());

async function status(path, headers = {}) {
  const [response] = await once(
    get({ host: "127.0.0.1", port: address.port, path, headers }),
    "response",
  );
  return response.resume().statusCode;
}

test("only the token, or the cookie that it sets, gets in, and only from this origin", async () => {
  const page = await fetch(address);
  const cookie = page.headers.get("set-cookie").split(";")[0];
  expect(page.headers.get("content-security-policy")).toMatch(/default-src 'self'/);
  expect(await status("/", { cookie })).toBe(200);
  expect(await status("/")).toBe(401);
  expect(await status(`/?token=${"0".repeat(48)}`)).toBe(401);
  expect(await status("/", { cookie, host: "example.invalid" })).toBe(403);
  expect(await status("/", { cookie, origin: "http://127.0.0.1:1" })).toBe(403);
  expect(await status("/assets/..%2F..%2F..%2Fpackage.json", { cookie })).toBe(404);
  expect(await status("/files/batch/..%2Fother", { cookie })).toBe(400);
});

test("operations answer in JSON, and a mistake is a 400 with its message", async () => {
  const post = (name, body) =>
    fetch(`${address.origin}/api/${name}${address.search}`, {
      method: "POST",
      body: JSON.stringify(body),
    });
  expect(await (await post("model", { id: "areal.mstm" })).json()).toMatchObject({
    family: "areal",
  });
  const refused = await post("layers", {});
  expect([refused.status, (await refused.json()).error]).toEqual([
    400,
    expect.stringMatching(/at "project"/),
  ]);
  expect((await post("constructor", {})).status).toBe(404);
});
