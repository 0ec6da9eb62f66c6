import { Upload } from "lucide-react";
import { type ComponentProps, type ReactNode, useRef } from "react";

import { Button } from "./Button";

/** The browser's own file chooser, out of sight. */
export function FileInput({ onFile, ...input }: { onFile: (file: File) => void } & ComponentProps<"input">) {
  return (
    <input
      type="file"
      hidden
      onChange={({ target }) => {
        if (target.files?.[0]) onFile(target.files[0]);
        // Choosing the same file again, once mended, must count as a change.
        target.value = "";
      }}
      {...input}
    />
  );
}

/** Asks for a file: by default, a table. */
export function FileButton(props: {
  accept?: string;
  disabled?: boolean;
  onFile: (file: File) => void;
  children: ReactNode;
}) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button icon={Upload} disabled={props.disabled} onClick={() => input.current?.click()}>
        {props.children}
      </Button>
      <FileInput ref={input} accept={props.accept ?? ".csv,.tsv,.txt,.xlsx"} onFile={props.onFile} />
    </>
  );
}
