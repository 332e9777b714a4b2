/** Test files share their modules, so a hook in one of those would run for the first file alone. */
const steps: (() => unknown)[] = [];

export function afterThisFile(step: () => unknown): void {
  steps.push(step);
}

export async function cleanUp(): Promise<void> {
  for (const step of steps.splice(0).reverse()) await step();
}
