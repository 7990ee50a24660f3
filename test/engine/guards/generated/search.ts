import fc from "fast-check";

/**
 * Runs a property whose predicate gives a description of a fault, or nothing. Gives that of the smallest app which has one.
 * Each construct has a seed of its own, or all would be given the same surroundings.
 */
export async function smallestFault(name, arbitraries, faultOf, { numRuns, examples }) {
  const seed = [...name].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) | 0, fc.readConfigureGlobal().seed);
  const property = fc.asyncProperty(...arbitraries, async (...values) => {
    const fault = await faultOf(...values);
    if (fault) throw fault;
  });
  const { errorInstance } = await fc.check(property, { seed, unbiased: true, examples, numRuns: Number(process.env.RUNS ?? numRuns) });
  return errorInstance ? `# ${name}\n${errorInstance.stack ?? errorInstance}` : "";
}
