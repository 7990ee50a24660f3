tokens:
  ui:billing: Opens Billing.
  ui:billing:ledger:
    description: Opens the old ledger.
    deprecated: Use ui:billing.
  ui:billing:refund:
    description: Shows Refund.
    aliases: [ui:billing:refunds]
