import { appData, dashboardData, PAGE_NOTICE, pageOf, routesData } from "../../engine/api/dashboard.ts";
import { replaceableText } from "../../engine/api/generate.ts";
import { EXIT, type Run } from "../command.ts";
import { plain, print, printJson } from "../output.ts";
import { reportBrokenRoles, warn, warnOfUnreadFiles } from "../warnings.ts";
import { writeFiles } from "../write.ts";

declare const DASHBOARD_SCRIPT: string;
declare const DASHBOARD_STYLE: string;

export const run: Run<{ out?: string; routes: boolean }> = async (_, { out = "rbac-lens.html", routes, format }, context) => {
  const project = context.project();
  const file = context.absolute(out);
  replaceableText(project, file, PAGE_NOTICE);
  // A roles file that is downloaded from the page would lose what could not be read.
  if (reportBrokenRoles([project], context)) {
    if (format === "json") printJson({ file: null });
    else print(["No page was written."]);
    return EXIT.errorsFound;
  }
  warnOfUnreadFiles([project], context);
  const data = { ...dashboardData(project), ...(routes && { routes: routesData(project), app: appData(project) }) };
  if (data.app?.gap) warn([{ message: data.app.gap }], "warning", context);
  await writeFiles([{ file, text: pageOf(data, { script: DASHBOARD_SCRIPT, style: DASHBOARD_STYLE }) }]);
  if (format === "json") printJson({ file: context.relative(file) });
  else print([`Wrote ${plain(context.relative(file))}. Open it in a browser.`]);
};
