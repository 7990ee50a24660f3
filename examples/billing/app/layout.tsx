import type { ReactNode } from "react";
import "./globals.css";

export const metadata = { title: "Acme Billing" };

export default function RootLayout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>{children}</body>
    </html>
  );
}
