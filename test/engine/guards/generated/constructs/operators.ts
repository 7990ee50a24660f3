export const conditions = {
  not: ({ when }) => `(!${when()})`,
  and: ({ when, also }) => `(${when()} && ${also()})`,
  or: ({ when, also }) => `(${when()} || ${also()})`,
  // The code does not show that an other condition is a boolean, so it is made one before it is compared.
  "two results compared": ({ when, also, pick }) => `(!${when()} ${pick("===", "!==")} !${also()})`,
  "a fallback that is not needed": ({ when, also }) => `(${when()} ?? ${also()})`,
  "a ternary": ({ when, also, token }) => `(${when()} ? ${also()} : hasAccess("${token}"))`,
  "a comparison with a literal": ({ when, pick }) => `(${when()} ${pick("=== false", "!== true")})`,
  "a fallback for undefined": ({ when, also }) => `((${when()} ? undefined : true) ?? ${also()})`,
  "a mode": ({ when }) => `((${when()} ? "edit" : "view") === "edit")`,
};
