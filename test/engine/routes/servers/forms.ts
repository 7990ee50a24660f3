// The ways in which a server asks a check, and turns a request away or fails to.

/** Express middleware, as the text of a factory that takes `token`. */
export const EXPRESS_GUARDS = {
  ternary: `(req, res, next) => (hasAccess(token) ? next() : res.sendStatus(403))`,
  "early return": `(req, res, next) => { if (!hasAccess(token)) return res.status(403).json({ error: "no" }); next(); }`,
  "else branch": `function (req, res, next) { if (hasAccess(token)) { next(); } else { res.status(403).type("text").send("no"); } }`,
  "next(error)": `(req, res, next) => { if (!hasAccess(token)) return next(new Error("Nope")); return next(); }`,
  "chosen error": `(req, res, next) => next(hasAccess(token) ? undefined : { status: 403 })`,
  throw: `(req, res, next) => { if (!hasAccess(token)) throw new Error("Nope"); next(); }`,
  "caught throw": `async (req, res, next) => { try { await demand(token); next(); } catch (error) { next(error); } }`,
  "promise chain": `(req, res, next) => demand(token).then(() => next()).catch(next)`,
  "awaited answer": `async (req, res, next) => { if (await allows(token)) return next(); res.redirect("/login"); }`,
  "async wrapper": `caught(async (req, res, next) => { await demand(token); next(); })`,
  "helper with res": `(req, res, next) => { if (!hasAccess(token)) return deny(res); next(); }`,
  "left on req": `[(req, res, next) => { req.allowed = hasAccess(token); next(); }, (req, res, next) => (req.allowed ? next() : deny(res))]`,
  "left on locals": `[(req, res, next) => { res.locals.ok = hasAccess(token); next(); }, (req, res, next) => { if (!res.locals.ok) return deny(res); next(); }]`,
  "settled in a callback": `(req, res, next) => new Promise((resolve, reject) => decide(token, resolve, reject)).then(() => next()).catch((error) => next(error))`,
  "writes only": `(req, res, next) => (req.method === "GET" || hasAccess(token) ? next() : deny(res))`,
  "by path": `(req, res, next) => { if (req.originalUrl.includes("/a") && !hasAccess(token)) return deny(res); next(); }`,
  "next(router)": `(req, res, next) => (hasAccess(token) ? next() : next("router"))`,
  "not awaited": `(req, res, next) => { if (!allows(token)) return deny(res); next(); }`,
  "rejection dropped": `(req, res, next) => { demand(token).catch(() => {}); next(); }`,
  "403 without return": `(req, res, next) => { if (!hasAccess(token)) res.status(403); next(); }`,
  "only noted": `(req, res, next) => { req.noted = hasAccess(token); next(); }`,
};

export const EXPRESS_HANDLERS = {
  open: `(req, res) => { work(ID); res.json([]); }`,
  wrapped: `caught(async (req, res) => { await work(ID); res.status(201).send("done"); })`,
  "own check": `(req, res) => { if (!hasAccess(TOKEN)) return res.status(403).end(); work(ID); res.json([]); }`,
  "own check, caught": `async (req, res, next) => { try { await demand(TOKEN); await work(ID); res.json([]); } catch (error) { next(error); } }`,
};

export const HONO_GUARDS = {
  exception: `createMiddleware(async (c, next) => { if (!hasAccess(token)) throw new HTTPException(403); await next(); })`,
  json: `async (c, next) => { if (!hasAccess(token)) return c.json({ error: "no" }, 403); await next(); }`,
  ternary: `(c, next) => (hasAccess(token) ? next() : c.text("no", { status: 403 }))`,
  status: `async (c, next) => { if (!hasAccess(token)) { c.status(403); return c.body(null); } return next(); }`,
  response: `async (c, next) => { if (await allows(token)) { await next(); return; } return new Response("no", { status: 403 }); }`,
  redirect: `async (c, next) => { if (!hasAccess(token)) return c.redirect("/login"); await next(); }`,
  helper: `async (c, next) => { if (!hasAccess(token)) return refuse(c); await next(); }`,
  awaited: `async (c, next) => { await demand(token); await next(); }`,
  "set and get": `every(async (c, next) => { c.set("ok", hasAccess(token)); await next(); }, async (c, next) => (c.get("ok") ? next() : refuse(c)))`,
  except: `except("/a/*", async (c, next) => (hasAccess(token) ? next() : refuse(c)))`,
  some: `some(async (c, next) => { await demand("ui:stock:adjust"); await next(); }, async (c, next) => { await demand(token); await next(); })`,
  "writes only": `(c, next) => (c.req.method === "GET" || hasAccess(token) ? next() : refuse(c))`,
  "by path": `(c, next) => (c.req.path.startsWith("/a") && !hasAccess(token) ? refuse(c) : next())`,
  "not awaited": `async (c, next) => { if (!allows(token)) return refuse(c); await next(); }`,
  "403 without return": `async (c, next) => { if (!hasAccess(token)) c.json({}, 403); await next(); }`,
  "too late": `async (c, next) => { await next(); if (!hasAccess(token)) throw new HTTPException(403); }`,
};

export const HONO_HANDLERS = {
  open: `(c) => { work(ID); return c.json([]); }`,
  created: `async (c) => { await work(ID); return c.text("done", 201); }`,
  "own check": `(c) => { if (!hasAccess(TOKEN)) return c.json({}, 403); work(ID); return c.json([]); }`,
  "own throw": `async (c) => { await demand(TOKEN); await work(ID); return c.json([]); }`,
};

/** What all of them may use. */
export const HELPERS = `
export const allows = async (token) => hasAccess(token);
export async function demand(token) { if (!hasAccess(token)) throw new Error("Forbidden"); }
export const deny = (res) => res.status(403).send("no");
export const refuse = (c) => c.json({ error: "no" }, 403);
export const caught = (fn) => (req, res, next) => Promise.resolve(fn(req, res, next)).catch(next);
export function decide(token, resolve, reject) { if (!hasAccess(token)) return reject(new Error("no")); resolve(); }
`;
