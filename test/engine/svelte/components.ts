// Random Svelte components. Each marked element stands at one place, and each component is rendered at one.
import fc from "fast-check";

export const TOKENS = ["ui:a", "ui:b", "ui:c"];
export const FLAGS = ["x", "y"];

const pick = fc.constantFrom;

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    {
      weight: 6,
      arbitrary: fc.record({
        token: pick(...TOKENS),
        via: pick("call", "variable", "derived", "store", "function", "written", "context", "class", "effect", "awaited", "branch"),
      }),
    },
    fc.record({ flag: pick(...FLAGS) }),
    fc.record({ not: tie("condition") }),
    fc.record({ operator: pick("&&", "||"), left: tie("condition"), right: tie("condition") }),
  ),
}));

const KINDS = [
  ...["if", "chain", "const", "each", "await", "key", "class", "style", "disabled", "disabled", "snippet"],
  ...["gate", "prop", "spread", "dynamic", "toggle", "stored", "bound", "event", "handle"],
];

export const { tree } = fc.letrec((tie) => ({
  tree: fc.record({ kind: pick(...KINDS), when: condition, other: condition, isLegacy: fc.boolean(), a: tie("part"), b: tie("part") }),
  part: fc.oneof({ maxDepth: 3, depthSize: "medium" }, fc.constant(null), tie("tree")),
}));

const SHARED = `import { derived, writable } from "svelte/store";
const user = writable({});
export const can = derived(user, () => (token) => hasAccess(token));
export const rights = derived(user, () => ({ ${TOKENS.map((token) => `"${token}": hasAccess("${token}")`)} }));`;

const SESSION = `class Session {
${TOKENS.map((token) => `  ${token.at(-1)} = $derived(hasAccess("${token}"));`).join("\n")}
}
export const session = new Session();`;

/** The files of an app whose root is App.svelte. */
export function appOf(root) {
  const files = { "stores.js": SHARED, "session.svelte.js": SESSION };
  let count = 0;
  const mark = () => `<i id="m${++count}"></i>`;

  /** Writes one component, in the syntax of Svelte 4 or 5. `fill` gives its markup. */
  function component(name, isLegacy, props, fill) {
    const script = [
      'import { createEventDispatcher, getContext, onMount, setContext } from "svelte";',
      'import { writable } from "svelte/store";',
      'import { can, rights } from "./stores.js";',
      'import { session } from "./session.svelte.js";',
      isLegacy
        ? props.map((prop) => `export let ${prop} = undefined;`).join(" ")
        : `let { ${props.map((prop) => (prop === "open" ? "open = $bindable()" : prop))} } = $props();`,
    ];
    const declared = (code) => {
      const id = `v${++count}`;
      script.push(code(id));
      return id;
    };
    const state = (id) => (isLegacy ? `let ${id} = false;` : `let ${id} = $state(false);`);
    const click = (code) => `${isLegacy ? "on:" : "on"}click={() => ${code}}`;
    const child = (isOld, taken, body) => {
      const id = `C${++count}`;
      component(id, isOld, taken, body);
      script.push(`import ${id} from "./${id}.svelte";`);
      return id;
    };

    function test({ token, via, flag, not, operator, left, right }) {
      if (flag) return `flags.${flag}`;
      if (not) return `!${test(not)}`;
      if (operator) return `(${test(left)} ${operator} ${test(right)})`;
      const call = `hasAccess("${token}")`;
      return {
        call: () => call,
        variable: () => declared((id) => `const ${id} = ${call};`),
        derived: () =>
          declared((id) =>
            isLegacy ? `$: ${id} = ${id}b; $: ${id}b = ${call};` : `const ${id} = $derived.by(() => { return ${call}; });`,
          ),
        store: () => `$rights["${token}"]`,
        function: () => `$can("${token}")`,
        written: () => `$${declared((id) => `const ${id} = writable(false); ${id}.set(${call});`)}`,
        context: () => declared((id) => `setContext("${id}", { ok: ${call} }); const ${id} = getContext("${id}").ok;`),
        class: () => `session.${token.at(-1)}`,
        effect: () => declared((id) => `${state(id)} ${isLegacy ? "onMount" : "$effect"}(() => { ${id} = ${call}; });`),
        awaited: () => declared((id) => `${state(id)} onMount(async () => { await 0; ${id} = ${call}; });`),
        branch: () => declared((id) => `${state(id)} onMount(() => { if (${call}) ${id} = true; });`),
      }[via]();
    }

    function markup(node) {
      if (!node) return mark();
      const [when, a, b] = [() => test(node.when), () => markup(node.a), () => markup(node.b)];
      const opener = (code) => `{#if ${when()}}<button ${click(code)}>Open</button>{/if}`;
      const kinds = {
        if: () => `{#if ${when()}}${a()}{:else}${b()}{/if}`,
        chain: () => `{#if ${when()}}${a()}{:else if ${test(node.other)}}${b()}{:else}${mark()}{/if}`,
        const(id = `ok${++count}`) {
          return `{#if true}{@const ${id} = ${when()}}{#if ${id}}${a()}{/if}{/if}`;
        },
        each: () => `{#each [{ ok: ${when()} }].filter(({ ok }) => ok) as item}${a()}{:else}${b()}{/each}`,
        await: () => `{#await Promise.resolve(${when()}) then ok}{#if ok}${a()}{:else}${b()}{/if}{/await}`,
        key: () => `{#key flags.x}${a()}${b()}{/key}`,
        class: () => `<div class="box" class:hidden={!${when()}}>${a()}</div>`,
        style: () => `<div style:display={${when()} ? "block" : "none"}>${a()}</div>`,
        disabled: () => `<button id="m${++count}" disabled={${when()}}>Save</button>${a()}`,
        snippet(id = `s${++count}`) {
          return `<div>{#snippet ${id}(ok)}{#if ok}${a()}{/if}{/snippet}{#if ${test(node.other)}}{@render ${id}(${when()})}{/if}</div>`;
        },
        gate() {
          const [shown, instead] = isLegacy
            ? ["<slot {ok} />", '<slot name="instead" />']
            : ["{@render children()}", "{@render instead?.()}"];
          const Gate = child(isLegacy, isLegacy ? ["ok"] : ["ok", "children", "instead"], () => `{#if ok}${shown}{:else}${instead}{/if}`);
          return `<${Gate} ok={${when()}}>${a()}${isLegacy ? `<div slot="instead">${b()}</div>` : `{#snippet instead()}${b()}{/snippet}`}</${Gate}>`;
        },
        prop: () =>
          `<${child(node.isLegacy, ["ok"], (inner) => `{#if ok}${inner.markup(node.a)}{/if}${inner.markup(node.b)}`)} ok={${when()}} />`,
        spread: () => `<${child(node.isLegacy, ["ok"], (inner) => `{#if !ok}${inner.markup(node.a)}{/if}`)} {...{ ok: ${when()} }} />`,
        dynamic: () => `<svelte:component this={${when()} ? ${child(node.isLegacy, [], (inner) => inner.markup(node.a))} : null} />`,
        toggle(id = declared(state)) {
          return `<button disabled={!${when()}} ${click(`(${id} = true)`)}>Open</button>{#if ${id}}${a()}{/if}`;
        },
        stored(id = declared((store) => `const ${store} = writable({ open: false });`)) {
          return `${opener(`($${id}.open = true)`)}{#if $${id}.open}${a()}{/if}`;
        },
        bound(id = declared(state)) {
          const Opener = child(
            node.isLegacy,
            ["open"],
            (inner) => `{#if ${inner.test(node.other)}}<button ${inner.click("(open = true)")}>Open</button>{/if}`,
          );
          return `${opener(`(${id} = true)`)}<${Opener} bind:open={${id}} />{#if ${id}}${a()}{/if}`;
        },
        event(id = declared(state)) {
          const Sender = child(isLegacy, isLegacy ? [] : ["onclick"], (inner) => {
            const send = isLegacy
              ? inner.click(`${inner.declared((made) => `const ${made} = createEventDispatcher();`)}("go")`)
              : "{onclick}";
            return `{#if ${inner.test(node.when)}}<button ${send}>Go</button>{/if}`;
          });
          return `<${Sender} ${isLegacy ? "on:go" : "onclick"}={() => (${id} = true)} />{#if ${id}}${a()}{/if}`;
        },
        handle(id = declared((handle) => `let ${handle};`)) {
          const Drawer = child(node.isLegacy, [], (inner) => {
            const isOpen = inner.declared((open) => `${inner.state(open)} export function show() { ${open} = true; }`);
            return `{#if ${isOpen}}${inner.markup(node.a)}{/if}`;
          });
          return `${opener(`${id}.show()`)}<${Drawer} bind:this={${id}} />`;
        },
      };
      return kinds[node.kind]();
    }

    const body = fill({ markup, test, click, declared, state });
    files[`${name}.svelte`] = `<svelte:options runes={${!isLegacy}} />\n<script>\n${script.join("\n")}\n</script>\n${body}\n`;
  }

  component("App", root.isLegacy, [], ({ markup }) => markup(root));
  return files;
}
