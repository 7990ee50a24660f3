import definitions from "@/permissions/roles.json";

export default function SignInPage() {
  return (
    <main className="welcome">
      <p className="brand">Acme Billing</p>
      <h1>Pick a role</h1>
      <p className="muted">This demo has no passwords.</p>
      <form className="roles" action="/api/sign-in" method="post">
        {Object.entries(definitions.roles).map(([name, { description }]) => (
          <button key={name} name="role" value={name}>
            <strong>{name}</strong>
            <span className="muted">{description}</span>
          </button>
        ))}
      </form>
    </main>
  );
}
