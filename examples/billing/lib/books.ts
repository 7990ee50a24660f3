export interface Invoice {
  id: string;
  customer: string;
  due: string;
  amount: number;
  status: "paid" | "open" | "overdue";
  note: string;
}

export const invoices: Invoice[] = [
  { id: "1042", customer: "Harbor Coffee", due: "Mar 28", amount: 1280, status: "open", note: "Asked for a PO number on every invoice." },
  { id: "1041", customer: "Fernhill Clinic", due: "Mar 21", amount: 4650, status: "paid", note: "Was charged twice in January." },
  { id: "1040", customer: "Orbit Freight", due: "Mar 14", amount: 9120, status: "paid", note: "Renews in June." },
  { id: "1039", customer: "Juniper Books", due: "Mar 02", amount: 760, status: "overdue", note: "Card expired; a new one is promised." },
  { id: "1038", customer: "Orbit Freight", due: "Feb 14", amount: 8840, status: "paid", note: "Added twelve seats." },
];

export const customers = [
  { name: "Fernhill Clinic", plan: "Business", paymentMethod: "Bank account ending 0193" },
  { name: "Harbor Coffee", plan: "Team", paymentMethod: "Visa ending 4242" },
  { name: "Juniper Books", plan: "Starter", paymentMethod: "Mastercard ending 4444" },
  { name: "Orbit Freight", plan: "Enterprise", paymentMethod: "Bank account ending 7720" },
];

export const money = (amount: number) => amount.toLocaleString("en-US", { style: "currency", currency: "USD" });

export const total = (include: (invoice: Invoice) => boolean) => invoices.filter(include).reduce((sum, { amount }) => sum + amount, 0);
