"use client";

import { AccessGate } from "rbac-lens/react";
import { UIResources } from "@/permissions/generated";

export function BillingToolbar() {
  return (
    <div className="actions">
      <AccessGate resource={UIResources.BillingExport}>
        <a className="button" href="/api/invoices/export" data-testid="export">
          Export CSV
        </a>
      </AccessGate>
      <AccessGate resource={UIResources.BillingCreate}>
        <button className="primary" onClick={() => alert("The demo's books are read-only.")} data-testid="new-invoice">
          New invoice
        </button>
      </AccessGate>
    </div>
  );
}
