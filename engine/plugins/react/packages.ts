/** React, and the packages that have its API. */
export const REACT = /^(react|react-dom|preact|preact\/(hooks|compat))$/;
