/** What the browser keeps. Where storage is full or forbidden, the web app does without. */

function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch (error) {
    if (typeof document !== "undefined") console.warn("Choices and drafts will not outlast a reload.", error);
    return undefined;
  }
}

/** The language and the units are kept for good. */
export const preferred = (name: string) => attempt(() => localStorage.getItem(`sectora:${name}`)) ?? null;
export const prefer = (name: string, value: string) => attempt(() => localStorage.setItem(`sectora:${name}`, value));

/** Drafts are kept for as long as the browser's tab. */
export const recall = (key: string) =>
  attempt(() => JSON.parse(sessionStorage.getItem(key) ?? "{}") as Record<string, unknown>) ?? {};
export const remember = (key: string, value: object) =>
  attempt(() => sessionStorage.setItem(key, JSON.stringify(value)));
export const forgetAll = () => attempt(() => sessionStorage.clear());
