// A store starts by showing nothing, so the page that has settled holds all that a role ever sees.
const slice = ({ define, install }, reducers, initial = () => "false") => {
  const source = (name) =>
    `const ${name} = createSlice({ name: "${name}", initialState: { edit: ${initial()}, ready: true }, ${reducers()} });`;
  return install("slices", define("slice", source));
};
const SETTER = () => "reducers: { granted(state, action) { state.edit = action.payload; } }";
const dispatching = ({ part, a }, action, read) =>
  part(() => `const send = useDispatch();\nuseEffect(() => { send(${action}); }, []);\nreturn ${read} && ${a()};`);
const selected = (name, field = "edit") => `useSelector((state) => state.${name}.${field})`;
const zustand = ({ define }, state) => define("useRights", (name) => `const ${name} = create((set, get) => (${state()}));`);

export const elements = {
  "Redux: an initial state"(tools) {
    const name = slice(tools, () => "reducers: {}", tools.when);
    return tools.part(() => `return ${selected(name)} ? ${tools.a()} : ${tools.b()};`);
  },
  "Redux: a payload"(tools) {
    const name = slice(tools, SETTER);
    const action = tools.define("grant", (own) => `const { granted: ${own} } = ${name}.actions;`);
    return dispatching(tools, `${action}(${tools.closed()})`, selected(name, tools.pick("edit", "edit", "ready")));
  },
  "Redux: a check in a reducer"(tools) {
    const name = slice(tools, () => `reducers: { signedIn: (state) => ({ ...state, edit: ${tools.when()} }) }`);
    return dispatching(tools, `${name}.actions.signedIn()`, selected(name));
  },
  "Redux: a guarded dispatch in a thunk"(tools) {
    const name = slice(tools, SETTER);
    const thunk = tools.define(
      "signIn",
      (own) => `const ${own} = () => (dispatch) => { if (${tools.when()}) dispatch(${name}.actions.granted(true)); };`,
    );
    return dispatching(tools, `${thunk}()`, selected(name));
  },
  "Redux: createAsyncThunk"(tools) {
    const thunk = tools.define("signIn", (own) => `const ${own} = createAsyncThunk("${own}", async () => ${tools.when()});`);
    const cases = `builder.addCase(${thunk}.fulfilled, (state, { payload }) => { state.edit = payload; });`;
    return dispatching(tools, `${thunk}()`, selected(slice(tools, () => `reducers: {}, extraReducers: (builder) => { ${cases} }`)));
  },
  "Redux: createSelector"(tools) {
    const name = slice(tools, SETTER);
    const selector = tools.define(
      "selectEdit",
      (own) => `const ${own} = createSelector([(state) => state.${name}], (part) => part.ready && part.edit);`,
    );
    return dispatching(tools, `${name}.actions.granted(${tools.closed()})`, `useSelector(${selector})`);
  },
  "Redux: a plain reducer"(tools) {
    const source = (own) =>
      `function ${own}(state = { edit: false }, action) { return action.type === "${own}" ? { edit: action.ok } : state; }`;
    const name = tools.install("reducers", tools.define("rights", source));
    return dispatching(tools, `{ type: "${name}", ok: ${tools.closed()} }`, selected(name));
  },
  "Redux: connect"(tools) {
    const name = slice(tools, () => "reducers: {}", tools.when);
    const Inner = tools.component(() => `return ok ? ${tools.a()} : ${tools.b()};`, "ok");
    return `<${tools.define("Connected", (own) => `const ${own} = connect((state) => ({ ok: state.${name}.edit && ${tools.also()} }))(${Inner});`)} />`;
  },
  "Zustand: an initial state"(tools) {
    const hook = zustand(tools, () => `{ edit: ${tools.when()}, ready: true }`);
    const read = tools.pick("((state) => state.edit)", "().edit", ".getState().edit", "((state) => state.ready)");
    return tools.part(() => `return ${hook}${read} ? ${tools.a()} : ${tools.b()};`);
  },
  "Zustand: an action"(tools) {
    const hook = zustand(
      tools,
      () => `{ edit: false, load: () => set(${tools.pick("@", "() => (@)").replace("@", `{ edit: ${tools.when()} }`)}) }`,
    );
    return tools.part(() => `const { edit, load } = ${hook}();\nuseEffect(() => { load(); }, []);\nreturn edit && ${tools.a()};`);
  },
  "Zustand: setState in another component"(tools) {
    const hook = zustand(tools, () => "{ edit: false }");
    const writer = tools.part(() => `useEffect(() => { if (${tools.closed()}) ${hook}.setState({ edit: true }); }, []);\nreturn null;`);
    return `<>${writer}${tools.part(() => `return ${hook}((state) => state.edit) && ${tools.a()};`)}</>`;
  },
  "Zustand: a function that reads the store"(tools) {
    const hook = zustand(tools, () => `{ edit: ${tools.when()}, allows: (need) => get().edit && hasAccess(need) }`);
    return tools.part(() => `return ${hook}((state) => state.allows("${tools.token}")) && ${tools.a()};`);
  },
  useState: ({ part, when, a, b, pick }) =>
    part(() => `const [ok] = useState(${pick("", "() => ")}${when()});\nreturn ok ? ${a()} : ${b()};`),
  "useState with a loading state": ({ part, when, a, b }) =>
    part(
      () =>
        `const [ok, setOk] = useState(null);\nuseEffect(() => { setOk(${when()}); }, []);\nif (ok === null) return null;\nreturn ok ? ${a()} : ${b()};`,
    ),
  useReducer: ({ part, when, a }) =>
    part(
      () =>
        `const [rights, send] = useReducer((state, action) => ({ ...state, ...action }), { edit: false });\nuseEffect(() => { send({ edit: ${when()} }); }, []);\nreturn rights.edit && ${a()};`,
    ),
};
