import createClient from "openapi-fetch";

import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";

import type { paths } from "./schema.gen";
import type { Problem } from "./types";

export const api = createClient<paths>();

/** A request that did not succeed, in words fit to show. Status 0 means that no answer came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly problem: Partial<Problem>,
  ) {
    super();
  }

  /** Worded when it is read, since the units may have changed since. */
  override get message() {
    return (
      told(this.problem.detail, this.problem) || t("The server answered with status {status}.", { status: this.status })
    );
  }
}

export const hasStatus = (error: unknown, status: number) => error instanceof ApiError && error.status === status;

/** The options that send a file as the form field "file". */
export function withFile(file: File) {
  const form = new FormData();
  form.set("file", file);
  return { body: { file: file.name }, bodySerializer: () => form };
}

/** The body of a successful answer; anything else is thrown as an `ApiError`. */
export async function bodyOf<T>(request: Promise<{ data?: T; error?: unknown; response: Response }>): Promise<T> {
  const { data, error, response } = await request.catch(() => {
    throw new ApiError(0, { detail: t("The server does not answer. Check that Sectora is still running.") });
  });
  if (response.ok) return data as T;
  // A proxy in front of the server answers with a page of its own, not with a Problem.
  throw new ApiError(response.status, typeof error === "object" ? { ...error } : {});
}
