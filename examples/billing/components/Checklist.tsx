"use client";

import { useHasAccess } from "rbac-lens/react";
import { UIResources } from "@/permissions/generated";

const STEPS = ["Add your company details", "Connect a bank account", "Invite your team"];

export function Checklist() {
  const canSetUp = useHasAccess(UIResources.DashboardChecklist);
  if (!canSetUp) return null;

  return (
    <section className="card" data-testid="checklist">
      <h2>Finish setting up</h2>
      {STEPS.map((step) => (
        <label className="line" key={step}>
          {step} <input type="checkbox" />
        </label>
      ))}
    </section>
  );
}
