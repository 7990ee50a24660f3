// Making the dashboard's page.
export { dashboardData } from "../features/dashboard/collect.ts";
export { PAGE_NOTICE, pageOf } from "../features/dashboard/page.ts";
export { routesData } from "../features/dashboard/routes.ts";
export { appData } from "../features/dashboard/app.ts";
