import { createHash } from "node:crypto";
import { MARK } from "../generate/vocabulary.ts";
import type { DashboardData } from "./data.ts";

/** The browser code of dashboard/, bundled. */
export interface PageAssets {
  script: string;
  style: string;
}

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** Users' text reaches the page only as JSON. The policy lets the page run its own script and style, and load nothing. */
export function pageOf(data: DashboardData, { script, style }: PageAssets): string {
  return `<!doctype html>
<!-- ${MARK} Run rbac-lens dashboard to bring it up to date. -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${hashOf(script)}; style-src ${hashOf(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Permissions</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript. It makes no network request.</noscript>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
