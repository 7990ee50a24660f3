const MONTHS = { Apr: 52, May: 58, Jun: 81, Jul: 70, Aug: 77, Sep: 94 };

// No check here: the Dashboard renders this behind the feature flag.
export function Forecast() {
  return (
    <section className="card" data-testid="forecast">
      <h2>
        Cash forecast <span className="badge open">beta</span>
      </h2>
      <div className="bars">
        {Object.entries(MONTHS).map(([month, percent]) => (
          <span key={month} style={{ height: `${percent}%` }}>
            {month}
          </span>
        ))}
      </div>
    </section>
  );
}
