# Gauges describe the shared store and broker, so every worker reports them: combine them with max, not sum.
# A catalogue of over 100 components has no component label, and its gauges cover them all.
groups:
  - name: relpipe
    rules:
      - alert: RelpipeNoWorker
        expr: absent(relpipe_store_up)
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "No relpipe worker is being scraped."}
      - alert: RelpipeDatabaseDown
        expr: max(relpipe_store_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No worker can write to the database. Records wait in the broker."}
      - alert: RelpipeBrokerDown
        expr: min by (instance) (relpipe_broker_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot use the broker, so records or events may be waiting. /api/v1/status gives the cause."
      - alert: RelpipeRecordsStalled
        expr: max(relpipe_broker_stalled_seconds) > 120
        for: 0m
        labels: {severity: critical}
        annotations: {summary: "Records wait in the broker and are not being stored. /api/v1/status gives the cause."}
      - alert: RelpipeRecordsBacklog
        expr: max(relpipe_broker_queued) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "The queue of records has not been empty for 30 minutes. Records come faster than they are stored."
      - alert: RelpipeStageBehind
        expr: max by (stage) (relpipe_lag_seconds) > 900
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "The {{ $labels.stage }} stage is over 15 minutes behind."}
      - alert: RelpipeWorkFailing
        expr: max(relpipe_work_failing) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Some work keeps failing. /api/v1/status gives the error."}
      - alert: RelpipeEventsStuck
        expr: min_over_time(relpipe_outbox_depth[15m]) > 0
        for: 0m
        labels: {severity: warning}
        annotations: {summary: "Events are not reaching the broker or a webhook."}
      - alert: RelpipeEventsParked
        expr: max(relpipe_outbox_parked) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Events were refused, or no worker can send them. /api/v1/destinations says why."}
      - alert: RelpipeManyRejects
        expr: sum(rate(relpipe_records_total{outcome="rejected"}[15m])) > 0.05 * sum(rate(relpipe_records_total[15m]))
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Over 5% of records are rejected. /api/v1/rejects gives the reasons."}
      - alert: RelpipeForecastStale
        expr: min by (component) (relpipe_result_age_seconds{kind="forecast"}) > 2 * 86400
        for: 10m
        labels: {severity: warning}
        annotations: {summary: 'The forecast of {{ or $labels.component "a component" }} has missed two nightly runs.'}
      - alert: RelpipeFailureRateDrift
        expr: max by (component) (relpipe_alerts_open{kind="failure-rate"}) > 0
        for: 0m
        labels: {severity: warning}
        annotations: {summary: '{{ or $labels.component "A component" }} no longer fails as its model says.'}
