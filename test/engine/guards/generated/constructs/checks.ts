/** Conditions that hold no other condition, and may stand anywhere. */
export const CHECKS = {
  "a call": ({ token }) => `hasAccess("${token}")`,
  "a check passed as an argument": ({ token, define }) =>
    `${define("may", (name) => `const ${name} = (ask, token) => ask(token);`)}(hasAccess, "${token}")`,
  "a token put together": ({ token, define }) =>
    `${define("can", (name) => `const ${name} = (action) => hasAccess("ui:" + action);`)}("${token.slice("ui:".length)}")`,
  "a list of tokens": ({ token, token2, pick }) => `["${token}", "${token2}"].${pick("some", "every")}((token) => hasAccess(token))`,
  "a role compared": ({ role, pick }) => `(session.user.role ${pick("===", "!==")} "${role}")`,
  "a role in a list": ({ role }) => `["picker", "${role}"].includes(session.user.role)`,
};

/** The same, for where a hook may be called. */
export const HOOK_CHECKS = {
  useHasAccess: ({ token, hoist }) => hoist("canEdit", (name) => `const ${name} = useHasAccess("${token}");`),
  useAccess: ({ token, hoist }) => `${hoist("can", (name) => `const { hasAccess: ${name} } = useAccess();`)}("${token}")`,
  useMemo: ({ token, hoist }) => hoist("canEdit", (name) => `const ${name} = useMemo(() => hasAccess("${token}"), []);`),
  "the app's own hook"({ token, token2, define, hoist }) {
    const hook = define(
      "useRights",
      (name) => `const ${name} = () => ({ edit: useHasAccess("${token}"), view: useHasAccess("${token2}") });`,
    );
    return `${hoist("rights", (name) => `const ${name} = ${hook}();`)}.edit`;
  },
  "a role in a const": ({ role, hoist }) => `(${hoist("role", (name) => `const ${name} = session.user.role;`)} === "${role}")`,
  "a prop": ({ prop }) => prop(),
};

export const OTHER_CONDITIONS = { data: ({ other }) => `world.${other}` };
