import { libraries } from "./browser.ts";

const { Component, createElement, useEffect, useState } = libraries.react;
const runtime = libraries["react/jsx-runtime"];

export const isRefusal = (error) => error.message === "refused";
const refuse = () => {
  throw new Error("refused");
};

class ErrorBoundary extends Component {
  state = { failed: false };
  static getDerivedStateFromError = () => ({ failed: true });
  render = () => (this.state.failed ? this.props.fallback : this.props.children);
}

/** Renders an async component as a server does: it is called once, and its result or its throw takes its place. */
function Awaited({ of, props }) {
  const [outcome, setOutcome] = useState({});
  useEffect(() => {
    of(props).then(
      (element) => setOutcome({ element }),
      (error) => setOutcome({ error }),
    );
  }, []);
  if (outcome.error) throw outcome.error;
  return outcome.element;
}

const awaiting = (jsx) => (type, props) =>
  type[Symbol.toStringTag] === "AsyncFunction" ? createElement(Awaited, { of: type, props }) : jsx(type, props);

/** What an app imports: the real libraries, and stand-ins for the server and for what lies outside the app. */
export const packagesFor = ({ role, tokens }, world) => ({
  ...libraries,
  "react/jsx-runtime": { ...runtime, jsx: awaiting(runtime.jsx), jsxs: awaiting(runtime.jsxs) },
  "next/navigation": { redirect: refuse, notFound: refuse },
  "react-error-boundary": { ErrorBoundary },
  outside: { hasAccess: (token) => tokens.includes(token), session: { user: { role } }, world },
});
