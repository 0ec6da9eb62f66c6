import { expect, test } from "vitest";

import { bodyOf } from "./client";

const answer = (status: number, error: unknown) => Promise.resolve({ error, response: new Response(null, { status }) });

test("a refusal keeps its cause and its findings", async () => {
  const findings = [{ severity: "error", code: "not_a_network", message: "It holds no pipes." }];
  await expect(bodyOf(answer(422, { detail: "Unreadable.", findings }))).rejects.toMatchObject({
    message: "Unreadable.",
    status: 422,
    problem: { findings },
  });
});

test("a proxy's error page is not shown as the cause", async () => {
  await expect(bodyOf(answer(502, "<html>Bad gateway</html>"))).rejects.toThrow("The server answered with status 502.");
});

test("a server that does not answer is named as such", async () => {
  await expect(bodyOf(Promise.reject(new TypeError("Failed to fetch")))).rejects.toThrow("The server does not answer");
});
