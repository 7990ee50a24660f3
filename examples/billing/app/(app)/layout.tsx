import type { ReactNode } from "react";
import { AccessProvider } from "rbac-lens/react";
import { Sidebar } from "@/components/Sidebar";
import { requireEps } from "@/lib/session";

export default async function AppLayout({ children }: { children: ReactNode }) {
  const eps = await requireEps();
  return (
    <AccessProvider grants={eps.grants}>
      <div className="shell">
        <Sidebar email={eps.subject} />
        <main>{children}</main>
      </div>
    </AccessProvider>
  );
}
