"use client";

import Link from "next/link";
import { usePathname } from "next/navigation";
import { useAccess } from "rbac-lens/react";

export function Sidebar({ email }: { email: string }) {
  const { hasAccess } = useAccess();
  const pathname = usePathname();
  const to = (href: string) => ({ href, className: pathname.startsWith(href) ? "current" : undefined });

  return (
    <aside>
      <p className="brand">Acme Billing</p>
      <nav>
        {hasAccess("ui:dashboard") && <Link {...to("/dashboard")} data-testid="nav-dashboard">Dashboard</Link>}
        {hasAccess("ui:billing") && <Link {...to("/billing")} data-testid="nav-billing">Billing</Link>}
        {hasAccess("ui:customers") && <Link {...to("/customers")} data-testid="nav-customers">Customers</Link>}
        {hasAccess("ui:reports") && <Link {...to("/reports")} data-testid="nav-reports">Reports</Link>}
        {hasAccess("ui:settings") && <Link {...to("/settings")} data-testid="nav-settings">Settings</Link>}
      </nav>
      <form action="/api/sign-out" method="post">
        <p className="muted">{email}</p>
        <button>Switch role</button>
      </form>
    </aside>
  );
}
