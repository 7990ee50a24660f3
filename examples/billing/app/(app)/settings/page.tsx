"use client";

import Link from "next/link";
import { AccessGate, useHasAccess } from "rbac-lens/react";
import { UIResources } from "@/permissions/generated";

export default function SettingsPage() {
  const canEditCompany = useHasAccess(UIResources.SettingsCompany);

  return (
    <>
      <header>
        <h1>Settings</h1>
        <AccessGate resource={UIResources.SettingsTeam}>
          <Link className="button" href="/settings/team" data-testid="team-link">
            Team
          </Link>
        </AccessGate>
      </header>
      <section className="card">
        <h2>Company</h2>
        <label className="line">
          Name on invoices <input defaultValue="Acme Inc." disabled={!canEditCompany} data-testid="company-name" />
        </label>
      </section>
      <section className="card">
        <h2>API keys</h2>
        <AccessGate resource="ui:settings:api-keys" fallback={<p data-testid="api-keys-hint">Ask an admin for a key.</p>}>
          <p className="line" data-testid="api-keys">
            Website checkout <span className="muted">Last used today</span>
          </p>
        </AccessGate>
      </section>
    </>
  );
}
