// What the dashboard's page works with. It runs in a browser, so nothing here touches Node.
export type { DashboardData, RoleData, RouteData, RoutesData, SetData, TokenData } from "../features/dashboard/data.ts";
export { Draft, type RoleChange } from "../features/dashboard/draft.ts";
