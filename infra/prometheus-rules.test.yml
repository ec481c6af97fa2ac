# promtool test rules infra/prometheus-rules.test.yml
rule_files: [prometheus-rules.yml]
tests:
  - name: one worker of two loses the broker in the third minute
    interval: 1m
    input_series:
      - {series: 'relpipe_broker_up{instance="a"}', values: 1x10}
      - {series: 'relpipe_broker_up{instance="b"}', values: 1 1 1 0x7}
    alert_rule_test:
      - {eval_time: 4m, alertname: RelpipeBrokerDown, exp_alerts: []}
      - eval_time: 5m
        alertname: RelpipeBrokerDown
        exp_alerts:
          - exp_labels: {severity: critical, instance: b}
            exp_annotations:
              summary: "b cannot use the broker, so records or events may be waiting. /api/v1/status gives the cause."

  - name: one worker holds messages that it cannot store, while the queue is empty
    interval: 1m
    input_series:
      - {series: 'relpipe_broker_stalled_seconds{instance="a"}', values: 0x10}
      - {series: 'relpipe_broker_stalled_seconds{instance="b"}', values: 0+60x5 0x4}
    alert_rule_test:
      - {eval_time: 2m, alertname: RelpipeRecordsStalled, exp_alerts: []}
      - eval_time: 3m
        alertname: RelpipeRecordsStalled
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Records wait in the broker and are not being stored. /api/v1/status gives the cause."
      - {eval_time: 6m, alertname: RelpipeRecordsStalled, exp_alerts: []}

  - name: a queue that empties once, and then never again
    interval: 1m
    input_series:
      - {series: 'relpipe_broker_queued{instance="a"}', values: 500x19 0 500x40}
    alert_rule_test:
      - {eval_time: 40m, alertname: RelpipeRecordsBacklog, exp_alerts: []}
      - eval_time: 51m
        alertname: RelpipeRecordsBacklog
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "The queue of records has not been empty for 30 minutes. Records come faster than they are stored."

  - name: an embedded worker has no broker to alert about
    interval: 1m
    input_series:
      - {series: 'relpipe_store_up{instance="a"}', values: 1x60}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 60m, exp_samples: []}
