// Random apps for NestJS. Each handler calls `work` with its number, which tells a real run that it was reached.
import { type Dice, TOKENS } from "./dice.ts";

const IMPORTS = `import { All, applyDecorators, Controller, createParamDecorator, Delete, ForbiddenException, Get, Inject, Injectable, mixin, Module, Post, RequestMethod, SetMetadata, UseGuards, UseInterceptors, Version } from "@nestjs/common";
import { APP_GUARD, NestFactory, Reflector, RouterModule } from "@nestjs/core";`;

const guardClass = (name, body, head = "constructor(private reflector: Reflector, private policy: Policy) {}") =>
  `@Injectable() export class ${name} { ${head} async canActivate(context) { const [handler, owner] = [context.getHandler(), context.getClass()]; ${body} } }`;

const GUARDS = {
  Overriding: `const tokens = this.reflector.getAllAndOverride(KEY, [handler, owner]); return !tokens || tokens.every((token) => hasAccess(token));`,
  Merging: `for (const token of this.reflector.getAllAndMerge(KEY, [owner, handler])) if (!(await this.policy.allows(token))) throw new ForbiddenException(); return true;`,
  OfMethod: `const tokens = this.reflector.get(KEY, handler) ?? []; if (!tokens.length) return true; return tokens.some((token) => hasAccess(token));`,
  Typed: `const token = this.reflector.get(Token, handler) ?? this.reflector.get(Token, owner); return token ? this.policy.allows(token) : true;`,
  Reflecting: `return (Reflect.getMetadata(KEY, handler) || []).every((token) => hasAccess(token));`,
  All: `return this.reflector.getAll(KEY, [handler, owner]).every((tokens) => !tokens || hasAccess(tokens[0]));`,
  UnlessPublic: `if (this.reflector.getAllAndOverride(IS_PUBLIC, [handler, owner])) return true; await this.policy.demand("ui:orders"); return true;`,
  Writing: `return context.switchToHttp().getRequest().method === "GET" || hasAccess("ui:orders:cancel");`,
  NotAwaiting: `if (!this.policy.allows("ui:orders")) throw new ForbiddenException(); return true;`,
  Policies: `return (this.reflector.get("policies", handler) ?? []).every((policy) => policy());`,
};

const ACCESS = `${IMPORTS}
const KEY = Symbol();
const IS_PUBLIC = Symbol();
export const Needs = (...tokens: string[]) => SetMetadata(KEY, tokens);
export const Token = Reflector.createDecorator<string>();
export const Public = () => SetMetadata(IS_PUBLIC, true);
export const Check = (...policies) => SetMetadata("policies", policies);
@Injectable() export class Policy {
  async allows(token: string) { return hasAccess(token); }
  async demand(token: string) { if (!(await this.allows(token))) throw new ForbiddenException(); }
}
@Injectable() export class Orders {
  @Inject() private policy: Policy;
  async cancel(id) { await this.policy.demand("ui:orders:cancel"); await work(id); }
}
@Injectable() export class Desk {
  constructor(private orders: Orders) {}
  cancel(id) { return this.orders.cancel(id); }
}
${Object.entries(GUARDS)
  .map(([name, body]) => guardClass(`${name}Guard`, body))
  .join("\n")}
@Injectable() export class Inheriting extends OverridingGuard { async canActivate(context) { return (await super.canActivate(context)) && hasAccess("ui:orders"); } }
export class Given { constructor(private token: string) {} canActivate() { return hasAccess(this.token); } }
export const Mixed = (token: string) => { class Guard { canActivate() { return hasAccess(token); } } return mixin(Guard); };
export const Auth = (...tokens: string[]) => applyDecorators(Needs(...tokens), UseGuards(OverridingGuard));
export const Written = (token: string) => (target, key, descriptor) => { Needs(token)(target, key, descriptor); UseGuards(MergingGuard)(target, key, descriptor); };
export class Noting { canActivate(context) { context.switchToHttp().getRequest().ok = hasAccess("ui:stock:adjust"); return true; } }
export class Noted { canActivate(context) { return context.switchToHttp().getRequest().ok; } }
export class Intercepting { intercept(context, next) { if (!hasAccess("ui:orders")) throw new ForbiddenException(); return next.handle(); } }
export const Allowed = createParamDecorator((token: string) => { if (!hasAccess(token)) throw new ForbiddenException(); return true; });
@Injectable() export class Stockist { use(req, res, next) { if (!hasAccess("ui:stock:adjust")) return res.sendStatus(403); next(); } }
`;

const NAMES = [...ACCESS.matchAll(/export (?:const|class) (\w+)/g)].map(([, name]) => name);
const HEAD = `${IMPORTS}\nimport { ${NAMES} } from "./access";`;

export function nestApp({ pick, chance, times }: Dice) {
  let routes = 0;
  const token = () => `"${pick(TOKENS)}"`;
  const guard = () =>
    pick([
      ...Object.keys(GUARDS).map((name) => `${name}Guard`),
      "Inheriting",
      `new Given(${token()})`,
      `Mixed(${token()})`,
      "Noting, Noted",
    ]);
  const decorators = () =>
    times(0, 3, () =>
      pick([
        `@Needs(${token()})`,
        `@Needs(${token()}, ${token()})`,
        `@Token(${token()})`,
        `@Public()`,
        `@Check(() => hasAccess(${token()}))`,
        `@UseGuards(${guard()})`,
        `@UseGuards(${guard()})`,
        pick([`@Auth(${token()})`, `@Written(${token()})`, `@UseInterceptors(Intercepting)`]),
      ]),
    ).join(" ");
  const method = () => {
    const id = routes++;
    const [parameter, body] = pick([
      ["", `await work(${id});`],
      ["", `await work(${id});`],
      ["", `await this.desk.cancel(${id});`],
      [`@Allowed(${token()}) allowed`, `await work(${id});`],
    ]);
    const version = chance(0.15) ? `@Version("2")` : "";
    return `  @${pick(["Get", "Post", "Delete"])}("${pick(["", ":id/"])}r${id}") ${version} ${decorators()}\n  async m${id}(${parameter}) { ${body} return []; }`;
  };
  const controllers = times(2, 3, (index) => {
    const base = `${decorators()} class Base${index} {\nconstructor(@Inject(Desk) protected desk: Desk) {}\n${times(0, 1, method).join("\n")}\n}`;
    const path = pick([`"c${index}"`, `{ path: "c${index}", version: "3" }`, `"/c${index}/:org/"`]);
    return `${base}\n@Controller(${path}) ${decorators()}\nexport class C${index} extends Base${index} {\n${times(1, 3, method).join("\n")}\n}`;
  });
  const names = controllers.map((_, index) => `C${index}`);
  const consuming = pick([
    "",
    "",
    `consumer.apply(Stockist).forRoutes(${pick(["C0", `"c0"`, `{ path: "c0/*rest", method: RequestMethod.POST }`])});`,
    `consumer.apply(Stockist).exclude("c0/*rest").forRoutes(C0, C1);`,
  ]);
  // A path in `forRoutes` does not follow versions.
  const versioning =
    chance(0.4) && !consuming.includes('"c0')
      ? `app.enableVersioning(${pick(["", `{ type: VersioningType.URI, defaultVersion: "1" }`])});`
      : "";
  const main = `${HEAD}\nimport { VersioningType } from "@nestjs/common"; import { ${names} } from "./controllers";
const services = [Policy, Orders, Desk];
@Module({ controllers: [${names.slice(1)}], providers: services }) class Inner {}
@Module({
  imports: [Inner, ${chance(0.5) ? `RouterModule.register([{ path: "outer", children: [{ path: "inner", module: Inner }] }])` : ""}],
  controllers: [C0],
  providers: [...services, ${times(0, 2, () => `{ provide: APP_GUARD, useClass: ${pick(Object.keys(GUARDS))}Guard }`)}],
})
class Root { configure(consumer) { ${consuming} } }
export default async function start() {
  const app = await NestFactory.create(Root, { logger: false, abortOnError: false });
  ${pick(["", `app.setGlobalPrefix("api");`, `app.setGlobalPrefix("/api/", { exclude: ["c0/r0"] });`])}
  ${versioning}
  ${chance(0.3) ? `app.useGlobalGuards(new ${pick(Object.keys(GUARDS))}Guard(app.get(Reflector), app.get(Policy)));` : ""}
  return app;
}`;
  return { count: routes, files: { "access.ts": ACCESS, "controllers.ts": `${HEAD}\n${controllers.join("\n")}`, "app.ts": main } };
}
