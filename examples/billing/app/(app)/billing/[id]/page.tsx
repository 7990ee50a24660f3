import { AccessGate } from "rbac-lens/react";
import { InvoiceActions } from "@/components/InvoiceActions";
import { invoices, money } from "@/lib/books";

export default async function InvoicePage({ params }: { params: Promise<{ id: string }> }) {
  const { id } = await params;
  const invoice = invoices.find((candidate) => candidate.id === id);
  if (!invoice) return <h1>There is no invoice #{id}</h1>;

  return (
    <>
      <header>
        <h1>Invoice #{invoice.id}</h1>
        <span className={`badge ${invoice.status}`}>{invoice.status}</span>
      </header>
      <section className="card">
        <p className="muted">
          {invoice.customer}, due {invoice.due}
        </p>
        <p className="amount">{money(invoice.amount)}</p>
        <InvoiceActions invoice={invoice} />
      </section>
      <AccessGate resource="ui:billing:notes">
        <section className="card" data-testid="notes">
          <h2>Internal notes</h2>
          <p>{invoice.note}</p>
        </section>
      </AccessGate>
    </>
  );
}
