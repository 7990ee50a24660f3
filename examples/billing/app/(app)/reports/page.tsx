import { notFound } from "next/navigation";
import { PrintButton } from "@/components/PrintButton";
import { customers, money, total } from "@/lib/books";
import { requireEps } from "@/lib/session";

const TAX_RATE = 0.08;

export default async function ReportsPage() {
  const eps = await requireEps();
  if (!eps.has("ui:reports")) notFound();

  return (
    <>
      <header>
        <h1 data-testid="reports-title">Reports</h1>
        {eps.has("ui:reports:export") && <PrintButton />}
      </header>
      {eps.has("ui:reports:revenue") && (
        <section className="card" data-testid="revenue-report">
          <h2>Revenue by customer</h2>
          {customers.map(({ name }) => (
            <p className="line" key={name}>
              {name} <span>{money(total(({ customer }) => customer === name))}</span>
            </p>
          ))}
        </section>
      )}
      {eps.has("ui:reports:tax") && (
        <section className="card" data-testid="tax-report">
          <h2>Sales tax owed</h2>
          <p className="amount">{money(total(({ status }) => status === "paid") * TAX_RATE)}</p>
        </section>
      )}
    </>
  );
}
