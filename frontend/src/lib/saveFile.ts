export function filenameIn(disposition: string | null): string {
  const encoded = disposition?.match(/filename\*=UTF-8''([^;]+)/i)?.[1];
  return encoded ? decodeURIComponent(encoded) : (disposition?.match(/filename="([^"]+)"/)?.[1] ?? "");
}

/** Hands a fetched file to the browser's downloads, under the name in its Content-Disposition header. */
export function saveFile(content: Blob, disposition: string | null) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: filenameIn(disposition) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
