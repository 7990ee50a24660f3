import type { Plugin } from "../../analysis/plugin.ts";
import type { RouteFault } from "../../analysis/router.ts";
import { escapeRegExp } from "../../files/words.ts";
import { isTestFile } from "../../project/module-graph.ts";
import type { Project } from "../../project/project.ts";

/** The routers and servers that have no plugin, by a package that an app imports to declare its routes. */
const UNREAD = new Map([
  ["fastify", "Fastify"],
  ["koa", "Koa"],
  ["@hapi/hapi", "hapi"],
  ["restify", "restify"],
  ["polka", "Polka"],
  ["elysia", "Elysia"],
  ["itty-router", "itty-router"],
  ["@adonisjs/core", "AdonisJS"],
  ["@feathersjs/feathers", "Feathers"],
  ["@loopback/rest", "LoopBack"],
  ["routing-controllers", "routing-controllers"],
  ["tsoa", "tsoa"],
  ["@orpc/server", "oRPC"],
  ["@ts-rest/core", "ts-rest"],
  ["@apollo/server", "Apollo Server"],
  ["graphql-yoga", "GraphQL Yoga"],
  ["@tanstack/react-start", "TanStack Start's server"],
  ["wouter", "wouter"],
  ["@reach/router", "Reach Router"],
  ["universal-router", "Universal Router"],
  ["router5", "router5"],
  ["expo-router", "Expo Router"],
  ["@react-navigation/native", "React Navigation"],
  ["@solidjs/router", "Solid Router"],
  ["@inertiajs/react", "Inertia"],
  ["@inertiajs/vue3", "Inertia"],
  ["@redwoodjs/router", "Redwood's router"],
  ["gatsby", "Gatsby"],
  ["astro:middleware", "Astro"],
  ["umi", "Umi"],
  ["@umijs/max", "Umi"],
]);

function notRead({ mentions, files, root }: Project): RouteFault[] {
  return [...UNREAD].flatMap(([specifier, name]) => {
    const imports = new RegExp(String.raw`(?<=(?<!\btype\s[^;]{0,200})\bfrom\s*["']|require\(["'])${escapeRegExp(specifier)}(?=["'/])`);
    const file = mentions.of(specifier).find((each) => !isTestFile(each, root) && imports.test(files.text(each)));
    if (!file) return [];
    const start = files.text(file).search(imports);
    return { message: `The routes of ${name} are not read, and are not listed.`, place: { file, start, end: start + specifier.length } };
  });
}

export const otherServers: Plugin = { name: "other-servers", router: { tables: () => [], notRead } };
