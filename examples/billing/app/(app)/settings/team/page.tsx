import { AccessGate } from "rbac-lens/react";
import { roleGrants } from "@/permissions/generated";

export default function TeamPage() {
  return (
    <>
      <header>
        <h1>Team</h1>
        <AccessGate resource="ui:settings:team:invite">
          <a className="button primary" href="mailto:?subject=Join%20Acme%20Billing" data-testid="invite">
            Invite
          </a>
        </AccessGate>
      </header>
      <section className="card">
        {Object.keys(roleGrants).map((name) => (
          <p className="line" key={name}>
            {name}@acme.example <span className="badge">{name}</span>
          </p>
        ))}
      </section>
    </>
  );
}
