import { useEffect, useEffectEvent, useState } from "react";

/** Takes a file dropped anywhere on the window. Returns whether one is being held over it. */
export function useFileDrop(onFile: (file: File) => void): boolean {
  // Entering a child fires before leaving its parent, so only a count tells when the window is left.
  const [depth, setDepth] = useState(0);
  const receive = useEffectEvent(onFile);

  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragover" | "dragleave" | "drop", handle?: (files: FileList) => void) =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          handle?.(event.dataTransfer.files);
        },
        { signal: listening.signal },
      );
    on("dragover");
    on("dragenter", () => setDepth((depth) => depth + 1));
    on("dragleave", () => setDepth((depth) => Math.max(depth - 1, 0)));
    on("drop", ([file]) => {
      setDepth(0);
      if (file) receive(file);
    });
    return () => listening.abort();
  }, []);

  return depth > 0;
}
