import Link from "next/link";
import { BillingToolbar } from "@/components/BillingToolbar";
import { invoices, money } from "@/lib/books";

export default function BillingPage() {
  return (
    <>
      <header>
        <h1>Billing</h1>
        <BillingToolbar />
      </header>
      <table className="card" data-testid="invoices">
        <thead>
          <tr>
            <th>Invoice</th>
            <th>Customer</th>
            <th>Due</th>
            <th>Status</th>
            <th className="end">Amount</th>
          </tr>
        </thead>
        <tbody>
          {invoices.map((invoice) => (
            <tr key={invoice.id}>
              <td>
                <Link href={`/billing/${invoice.id}`}>#{invoice.id}</Link>
              </td>
              <td>{invoice.customer}</td>
              <td>{invoice.due}</td>
              <td>
                <span className={`badge ${invoice.status}`}>{invoice.status}</span>
              </td>
              <td className="end">{money(invoice.amount)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}
