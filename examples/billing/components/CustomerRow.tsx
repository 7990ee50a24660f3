"use client";

import { type ReactNode, useState } from "react";

interface CustomerRowProps {
  name: string;
  plan: string;
  canEdit: boolean;
  canDelete: boolean;
  children: ReactNode;
}

export function CustomerRow({ name, plan, canEdit, canDelete, children }: CustomerRowProps) {
  const [shownName, setShownName] = useState(name);
  const [deleted, setDeleted] = useState(false);

  return (
    <tr hidden={deleted}>
      <td>{shownName}</td>
      <td>{plan}</td>
      <td>{children}</td>
      <td className="end">
        {canEdit && (
          <button onClick={() => setShownName(prompt("Name", shownName) || shownName)} data-testid="edit-customer">
            Edit
          </button>
        )}
        {canDelete && (
          <button onClick={() => setDeleted(true)} data-testid="delete-customer">
            Delete
          </button>
        )}
      </td>
    </tr>
  );
}
