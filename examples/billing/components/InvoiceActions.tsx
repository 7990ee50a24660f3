"use client";

import { useState } from "react";
import { AccessGate, useAccess } from "rbac-lens/react";
import { type Invoice, money } from "@/lib/books";
import { UIResources } from "@/permissions/generated";

export function InvoiceActions({ invoice }: { invoice: Invoice }) {
  const { hasAccess } = useAccess();
  const [outcome, setOutcome] = useState("");
  const canRefund = hasAccess("ui:billing:refund");
  const canVoid = hasAccess(UIResources.BillingVoid);

  return (
    <div className="actions">
      {canRefund && (
        <button className="primary" onClick={() => setOutcome(`Refunded ${money(invoice.amount)}.`)} data-testid="refund">
          Refund
        </button>
      )}
      <AccessGate resource="ui:billing:refund:partial" fallback={<span data-testid="refund-hint">Ask finance about refunds.</span>}>
        <button onClick={() => setOutcome(`Credited ${money(50)}.`)} data-testid="credit">
          Goodwill credit
        </button>
      </AccessGate>
      {invoice.status !== "paid" && hasAccess("ui:billing:remind") && (
        <button onClick={() => setOutcome(`Reminded ${invoice.customer}.`)} data-testid="remind">
          Send reminder
        </button>
      )}
      <button disabled={!canVoid} onClick={() => setOutcome("Voided.")} data-testid="void">
        Void
      </button>
      <output>{outcome}</output>
    </div>
  );
}
