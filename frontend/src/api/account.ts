import { queryOptions } from "@tanstack/react-query";

import { forgetAll } from "@/lib/storage";

import { cache, changeSession, SESSION_KEY } from "./cache";
import { api, bodyOf } from "./client";

export const sessionQuery = queryOptions({ queryKey: SESSION_KEY, queryFn: () => bodyOf(api.GET("/api/session")) });

export async function logIn(body: { name: string; password: string }) {
  changeSession(await bodyOf(api.POST("/api/session", { body })));
}

export async function logOut() {
  await bodyOf(api.DELETE("/api/session"));
  forgetAll();
  changeSession({ login_required: true, user: null });
}

export const tokensQuery = queryOptions({ queryKey: ["tokens"], queryFn: () => bodyOf(api.GET("/api/tokens")) });

export async function createToken(name: string) {
  const token = await bodyOf(api.POST("/api/tokens", { body: { name } }));
  await cache.invalidateQueries(tokensQuery);
  return token;
}

export async function revokeToken(token_id: string) {
  await bodyOf(api.DELETE("/api/tokens/{token_id}", { params: { path: { token_id } } }));
  await cache.invalidateQueries(tokensQuery);
}
