import { AccessGate } from "rbac-lens/react";
import { Checklist } from "@/components/Checklist";
import { Forecast } from "@/components/Forecast";
import { invoices, money, total } from "@/lib/books";
import { UIResources } from "@/permissions/generated";

export default function DashboardPage() {
  return (
    <>
      <h1>Dashboard</h1>
      <div className="figures">
        <p className="card" data-testid="unpaid-count">
          Unpaid invoices <strong>{invoices.filter(({ status }) => status !== "paid").length}</strong>
        </p>
        <AccessGate resource={UIResources.DashboardRevenue}>
          <p className="card" data-testid="collected">
            Collected <strong>{money(total(({ status }) => status === "paid"))}</strong>
          </p>
          <p className="card" data-testid="overdue">
            Overdue <strong>{money(total(({ status }) => status === "overdue"))}</strong>
          </p>
        </AccessGate>
      </div>
      <AccessGate resource={[UIResources.LabsForecast, UIResources.DashboardRevenue]}>
        <Forecast />
      </AccessGate>
      <Checklist />
    </>
  );
}
