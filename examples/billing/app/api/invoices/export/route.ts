import { NextResponse } from "next/server";
import { invoices } from "@/lib/books";
import { getEps } from "@/lib/session";
import { UIResources } from "@/permissions/generated";

// Hiding the Export link protects nothing, so the server checks again.
export async function GET() {
  const eps = await getEps();
  if (!eps) return NextResponse.json({ error: "Sign in first." }, { status: 401 });
  if (!eps.has(UIResources.BillingExport)) return NextResponse.json({ error: "Your role cannot export invoices." }, { status: 403 });

  const rows = invoices.map(({ id, customer, amount, status }) => [id, customer, amount, status].join(","));
  return new NextResponse(["invoice,customer,amount,status", ...rows, ""].join("\n"), {
    headers: { "content-type": "text/csv", "content-disposition": 'attachment; filename="invoices.csv"' },
  });
}
