import { CustomerRow } from "@/components/CustomerRow";
import { customers } from "@/lib/books";
import { requireEps } from "@/lib/session";
import { UIResources } from "@/permissions/generated";

export default async function CustomersPage() {
  const eps = await requireEps();
  const canEdit = eps.has(UIResources.CustomersEdit);
  const canDelete = eps.has(UIResources.CustomersDelete);

  return (
    <>
      <h1>Customers</h1>
      <table className="card">
        <thead>
          <tr>
            <th>Name</th>
            <th>Plan</th>
            <th colSpan={2}>Payment method</th>
          </tr>
        </thead>
        <tbody>
          {customers.map(({ name, plan, paymentMethod }) => (
            <CustomerRow key={name} name={name} plan={plan} canEdit={canEdit} canDelete={canDelete}>
              {/* Decided on the server, so that the details never reach a browser that may not show them. */}
              {eps.has("ui:customers:payment-method") ? (
                <span data-testid="payment-method">{paymentMethod}</span>
              ) : (
                <span className="muted" data-testid="payment-method-hidden">
                  Hidden
                </span>
              )}
            </CustomerRow>
          ))}
        </tbody>
      </table>
    </>
  );
}
