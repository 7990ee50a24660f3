export const roles = {
  support: ["ui:billing", "!ui:billing:refund"],
  lead: { description: "Approves refunds.", extends: ["support"], grants: ["ui:billing:refund"] },
};
