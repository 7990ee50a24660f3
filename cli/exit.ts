export const EXIT = { fine: 0, errorsFound: 1, couldNotRun: 2 } as const;
