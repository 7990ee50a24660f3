export default function NoAccessPage() {
  return (
    <>
      <h1>No access</h1>
      <p className="muted">Your role does not include that page. An admin can change this.</p>
    </>
  );
}
