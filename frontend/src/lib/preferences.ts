/** The language and units that this browser was told to use. Where storage is forbidden, the defaults stay. */

export function preferred(name: string): string | null {
  try {
    return localStorage.getItem(`sectora:${name}`);
  } catch {
    return null;
  }
}

export function prefer(name: string, value: string) {
  try {
    localStorage.setItem(`sectora:${name}`, value);
  } catch (error) {
    console.warn(`The choice of ${name} will not outlast a reload.`, error);
  }
}
