import { transformSync } from "esbuild";
import { compileScript, compileTemplate, parse } from "vue/compiler-sfc";

function scriptOf(source, filename) {
  const { descriptor } = parse(source, { filename });
  const settings = { id: filename, isProd: true, inlineTemplate: true, genDefaultAs: "component" };
  // The compiler drops a script that is empty.
  const content = descriptor.script || descriptor.scriptSetup ? compileScript(descriptor, settings).content : "const component = {};";
  if (descriptor.scriptSetup) return `${content}\nexport default component;`;
  const { code } = compileTemplate({ source: descriptor.template.content, id: filename, filename });
  return `${content}\n${code}\nexport default { ...component, render };`;
}

function compiled(name, source) {
  const script = name.endsWith(".vue") ? scriptOf(source, name) : source;
  return new Function(
    "module",
    "require",
    transformSync(script, { loader: "jsx", format: "cjs", jsx: "automatic", supported: { "dynamic-import": false } }).code,
  );
}

/** Compiles an app once. The function it gives runs the app's modules afresh, with these packages, and returns `App`. */
export function compileApp(files) {
  const code = Object.entries(files).filter(([name]) => !name.endsWith(".json"));
  const modules = new Map(code.map(([name, source]) => [name.replace(/\.jsx?$/, ""), compiled(name, source)]));
  return (packages) => {
    const loaded = { ...packages };
    const load = (specifier) => {
      const name = specifier.replace(/^[.@]\//, "");
      if (!loaded[name]) {
        const module = {};
        modules.get(name)(module, load);
        loaded[name] = module.exports;
      }
      return loaded[name];
    };
    return load("main").App;
  };
}
