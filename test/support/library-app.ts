import { completionsFor } from "../../engine/features/editor/completion.ts";
import { expectedAt } from "../../engine/features/editor/expected.ts";
import { mentionsAt } from "../../engine/features/editor/mentions.ts";
import { renameToken } from "../../engine/features/editor/rename.ts";
import { answersFor } from "../../engine/analysis/guards/answer.ts";
import { elementsIn } from "../../engine/analysis/guards/elements.ts";
import { planInit } from "../../engine/features/init/plan.ts";
import { openWorkspace } from "../../engine/features/workspace.ts";
import { fixture, memoryHost, ROOT } from "./fixture.ts";

/** The roles that see an element, as in `admin editor? viewer~`: `?` is depends, and `~` is disabled. */
const summary = (answers) =>
  answers
    .filter(({ access }) => access !== "no")
    .map(({ role, access, disabled }) => role + (access === "depends" ? "?" : disabled ? "~" : ""))
    .join(" ");

/** Who sees each `<i id="…">` of a file. */
export function seenIn(project, name) {
  const marked = elementsIn(project, `${ROOT}/${name}`).filter((element) => element.name === "i");
  return Object.fromEntries(
    marked.map((element) => [/id="([^"]*)"/.exec(project.files.slice(element.place))?.[1] ?? "i", summary(answersFor(element))]),
  );
}

/** The files that a rename at a fixture's cursor changes. */
export function renamedIn({ project, cursor, texts }, name) {
  const { edits } = renameToken(mentionsAt(project, cursor.file, cursor.offset)[0], name, [project]);
  const after = new Map();
  for (const { file, start, end, text } of edits.toReversed()) {
    const before = after.get(file) ?? texts.get(file);
    after.set(file, before.slice(0, start) + text + before.slice(end));
  }
  return Object.fromEntries([...after].map(([file, text]) => [file.slice(ROOT.length + 1), text]));
}

/** What `init` makes of some files. */
export function initOn(dependency, files) {
  const all = { "package.json": JSON.stringify({ dependencies: { [dependency]: "*" } }), ...files };
  const texts = new Map(Object.entries(all).map(([name, text]) => [`${ROOT}/${name}`, text]));
  const plan = planInit(openWorkspace({ host: memoryHost(texts), watches: true }), ROOT);
  return { ...plan, written: Object.fromEntries(plan.files.map(({ file, text }) => [file.slice(ROOT.length + 1), text])) };
}

/** An app on a library, with the config that `init` writes for its files. Code under test goes into Page.tsx, after `imports`. */
export function libraryApp(dependency, files, imports) {
  const { config, written, doubts } = initOn(dependency, files);
  const page = (code, others = {}) => fixture({ ...files, ...written, ...others, "Page.tsx": `${imports}\n${code}` });
  const component = (body) =>
    /^export |\nexport /.test(body)
      ? body
      : `export default async function Page(props) {\n${body.includes("return ") ? body : `return ${body};`}\n}`;
  return {
    config,
    doubts,
    page,
    /** For an expression, a component's body or a whole module: who sees its one `<i>`, or each by its id. */
    who(code, others) {
      const seen = seenIn(page(component(code), others).project, "Page.tsx");
      return seen.i ?? seen;
    },
    whoIn: (name, code) => seenIn(page("", { [name]: code }).project, name),
    /** The source that errors mark. */
    errors(code, others) {
      const app = page(code, others);
      return app
        .findings()
        .filter(({ severity }) => severity === "error")
        .map(({ place }) => app.workspace.files.slice(place));
    },
    /** What each completion at `$0` inserts. */
    offers(code, others) {
      const { project, cursor } = page(code, others);
      project.index.complete();
      const expected = expectedAt(project, cursor.file, cursor.offset);
      return expected && completionsFor(expected, project, cursor.offset).items.map(({ text }) => text.replace(/"$/, ""));
    },
  };
}
