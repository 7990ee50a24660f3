export const conditions = {
  not: ({ when }) => `(!${when()})`,
  and: ({ when, also }) => `(${when()} && ${also()})`,
  or: ({ when, also }) => `(${when()} || ${also()})`,
  "another operator": ({ when, also, pick }) => `(${when()} ${pick("===", "!==", "??")} ${also()})`,
  "a ternary": ({ when, also, token }) => `(${when()} ? ${also()} : hasAccess("${token}"))`,
  "a comparison with a literal": ({ when, pick }) => `(${when()} ${pick("=== false", "!== true")})`,
  "a fallback for undefined": ({ when, also }) => `((${when()} ? undefined : true) ?? ${also()})`,
  "a mode": ({ when }) => `((${when()} ? "edit" : "view") === "edit")`,
};
