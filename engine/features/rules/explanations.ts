import type { Finding } from "./finding.ts";

/** Why each rule's finding matters and what to do about it, for a reader who does not have the docs at hand. */
export const EXPLANATIONS: Record<Finding["rule"], { harm: string; remedy: string }> = {
  "no-unknown-token": {
    harm: "A mistyped token fails silently: it hides an element from people who should see it, or escapes a deny.",
    remedy: "Correct the token, or add it to the catalog.",
  },
  "no-deprecated-token": {
    harm: "A running app knows no aliases, so a deny of the new name does not apply to the old one.",
    remedy: "Name the current token. `rbac-lens check --fix` does so where nobody's access changes.",
  },
  "no-unknown-role": {
    harm: "Nobody has that role, so the check gives everyone the same answer.",
    remedy: "Correct the role's name, or add the role to the roles.",
  },
  "no-dynamic-token": {
    harm: "Nothing can tell whether the token exists, or who sees what it guards.",
    remedy: "Pass a string, a constant, an enum member, or a conditional or list of those.",
  },
  "prefer-token-check": {
    harm: "Such UI must be edited whenever the roles are, and it is missing from the catalog.",
    remedy: "Add a token to the catalog, grant it to the role, and check the token.",
  },
  "no-unreachable-ui": {
    harm: "No role, and no combination of roles, passes all of them.",
    remedy: "Correct the guard that is wrong, grant the token to a role, or remove the UI.",
  },
  "no-redundant-check": {
    harm: "It always passes or always fails, so it is dead code or names the wrong token.",
    remedy: "Remove the inner check, or correct its token.",
  },
  "no-ineffective-check": {
    harm: "The code looks guarded, and lets everyone through.",
    remedy: "Await, call or test the check as the message says, and leave when it fails.",
  },
  "valid-catalog": {
    harm: "Checks and grants cannot be judged against such an entry.",
    remedy: "Correct the entry as the message says, or remove it.",
  },
  "valid-roles": {
    harm: "The role does not hold what its author meant: a mistyped deny denies nothing.",
    remedy: "Correct the role or the grant as the message says, or remove it.",
  },
  "token-naming": {
    harm: "Tokens that are named unlike the others are easily mistyped, and missed by wildcards.",
    remedy: 'Rename the token, or change "grammar" in rbac-lens.json.',
  },
  "require-description": {
    harm: "Hovers, completion and the dashboard have nothing to say about it.",
    remedy: "Say in the catalog what the token unlocks. In code, a doc comment does.",
  },
  "no-unused-token": {
    harm: "Granting it does nothing. It is left over, or the config misses the check that uses it.",
    remedy: 'Remove the token, or list its check under "checks" in rbac-lens.json.',
  },
  "no-ungranted-token": {
    harm: "The check fails for everyone.",
    remedy: "Grant the token to the roles that need it.",
  },
  "no-ineffective-grant": {
    harm: "It misleads its reader, and keeps access open after the wider grant has been taken away.",
    remedy: "Remove the grant.",
  },
  "no-dead-route-guard": {
    harm: "The guard looks like protection, and never runs.",
    remedy: "Add the path to the middleware's matcher, or remove the guard.",
  },
  "no-refused-action": {
    harm: "The user is offered something, and gets an error for trying it.",
    remedy: "Hide or disable the control by the endpoint's own check, or grant its token to the role.",
  },
  "no-refused-link": {
    harm: "The user follows it, and is turned away.",
    remedy: "Guard the link by the page's own check, or grant its token to the role.",
  },
  "no-unchecked-handler": {
    harm: "Anyone who can call it makes the change, whatever their role.",
    remedy: "Add a check. If it is open on purpose, say so in an rbac-lens-ignore comment.",
  },
  "parse-error": {
    harm: "Its checks are not judged.",
    remedy: 'Mend the file, or list it under "exclude" in rbac-lens.json.',
  },
  "valid-config": {
    harm: "Nothing in the project is judged.",
    remedy: "Mend the config, catalog or roles at the place that is named.",
  },
};
