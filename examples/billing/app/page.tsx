import Link from "next/link";

export default function HomePage() {
  return (
    <main className="welcome">
      <p className="brand">Acme Billing</p>
      <h1>Invoices, refunds and reports</h1>
      <p className="muted">Each role gets its own view of the same app.</p>
      <Link className="button primary" href="/sign-in">
        Sign in
      </Link>
    </main>
  );
}
