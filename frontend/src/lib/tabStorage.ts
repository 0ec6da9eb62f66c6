/** Conveniences kept for as long as the browser's tab. Where storage is full or forbidden, the page does without. */

export function recall(key: string): Record<string, unknown> {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "{}") as Record<string, unknown>;
  } catch {
    return {};
  }
}

export function remember(key: string, value: object) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch (error) {
    console.warn(`${key} will not outlast a reload.`, error);
  }
}

export function forgetAll() {
  try {
    sessionStorage.clear();
  } catch {
    // Then nothing was kept either.
  }
}
