const PACKAGES = {
  react:
    "Children cloneElement Component createContext createElement forwardRef memo Suspense use useCallback useContext useEffect useMemo useReducer useRef useState",
  "@reduxjs/toolkit": "configureStore createAsyncThunk createSelector createSlice",
  "react-redux": "connect Provider useDispatch useSelector",
  zustand: "create",
  clsx: "clsx",
  vue: "computed createApp inject onMounted provide reactive ref watchEffect",
  pinia: "createPinia defineStore storeToRefs",
  vuex: "createStore mapGetters mapState useStore",
  "rbac-lens/react": "AccessGate useAccess useHasAccess",
  "next/navigation": "notFound redirect",
  "react-error-boundary": "ErrorBoundary",
  outside: "hasAccess session world",
};

/** How other files get a definition. With "together", it shares the file of the next one. */
export const LINKS = ["together", "named", "default", "barrel", "alias"];

const isSfc = ({ source }) => source.startsWith("<script");
/** Not as a member, a key or a part of a path. */
const mentions = (code, name) => new RegExp(`(?<![\\w$/]|[^.]\\.)${name}\\b(?!:)`).test(code);

function grouped(definitions, links) {
  const groups = [];
  let members = [];
  for (const [index, definition] of definitions.entries()) {
    members.push(definition);
    const [next, link] = [definitions[index + 1], links[index % links.length] ?? "together"];
    if (next && link === "together" && !isSfc(definition) && !isSfc(next)) continue;
    const stem = next ? `file${groups.length + 1}` : "main";
    groups.push({ stem, members, link: next ? link : "named", code: members.map(({ source }) => source).join("\n") });
    members = [];
  }
  return groups;
}

const isDefault = ({ members, link }, definition) => link === "default" && definition === members.at(-1);

function importOf(group, definition) {
  if (isSfc(definition)) return `import ${definition.name} from "./${group.stem}.vue";`;
  if (isDefault(group, definition)) return `import ${definition.name} from "./${group.stem}";`;
  const path = { barrel: `./${group.stem}-index`, alias: `@/${group.stem}` }[group.link] ?? `./${group.stem}`;
  return `import { ${definition.name} } from "${path}";`;
}

function importsOf(group, groups) {
  const packages = Object.entries(PACKAGES).flatMap(([specifier, names]) => {
    const used = names.split(" ").filter((name) => mentions(group.code, name));
    return used.length ? `import { ${used.join(", ")} } from "${specifier}";` : [];
  });
  const others = groups.filter((other) => other !== group);
  const own = others.flatMap((other) =>
    other.members.filter(({ name }) => mentions(group.code, name)).map((member) => importOf(other, member)),
  );
  return [...packages, ...own];
}

function exported(group, definition, groups) {
  const { name, source } = definition;
  if (name !== "App" && !groups.some((other) => other !== group && mentions(other.code, name))) return source;
  return isDefault(group, definition) ? `${source}\nexport default ${name};` : `export ${source}`;
}

/** Spreads definitions over files, with the imports and exports that they need. */
export function filesOf(definitions, links) {
  const groups = grouped(definitions, links);
  const files = {};
  for (const group of groups) {
    const { stem, members, link, code } = group;
    const imports = importsOf(group, groups);
    if (isSfc(members[0])) {
      files[`${stem}.vue`] = code.replace("\n", ["", ...imports, ""].join("\n"));
      continue;
    }
    files[`${stem}.jsx`] = [...imports, ...members.map((member) => exported(group, member, groups))].join("\n");
    if (link === "barrel") files[`${stem}-index.js`] = `export * from "./${stem}";`;
    if (link === "alias") files["tsconfig.json"] = '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }';
  }
  return files;
}
