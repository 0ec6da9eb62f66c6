/** The user's word on how a file is read: on `sheet`, on `decimal`, on a column by its name, or on `NAME_unit`. */
export type Choices = Record<string, string>;

export const unitChoice = (column: string) => `${column}_unit`;

/** A unit was chosen for one column of the file, so it does not pass to the next. A column serves only once. */
export function withColumn(choices: Choices, column: string, letter: string): Choices {
  const holders = Object.keys(choices).filter((name) => name !== "sheet" && choices[name] === letter);
  const dropped = [column, ...holders].flatMap((name) => [name, unitChoice(name)]);
  const kept = Object.entries(choices).filter(([name]) => !dropped.includes(name));
  return { ...Object.fromEntries(kept), [column]: letter };
}
