# For "promtool test rules". All is well for ten minutes, and then everything goes wrong.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="baton", instance="a"}', values: 1x10 0x10}
      - {series: 'baton_group_master_up{group="g"}', values: 1x10 0x10}
      - {series: 'baton_group_quorum_ok{group="g"}', values: 1x20}
      - {series: 'baton_group_promotable_replicas{group="g"}', values: 2x10 0x10}
      - {series: 'baton_group_failovers_total{group="g"}', values: 0x15 1x5}
      - {series: 'baton_master{instance="a"}', values: 1x20}
      - {series: 'baton_loading{instance="a"}', values: 0x20}
      - {series: 'baton_fit{instance="a", role="primary"}', values: 1x10 0x10}
      - {series: 'baton_master{instance="b"}', values: 0x20}
      - {series: 'baton_loading{instance="b"}', values: 0x20}
      - {series: 'baton_fit{instance="b", role="primary"}', values: 0x20}
      - {series: 'baton_master_link_up{instance="b"}', values: 1x10 0x10}
      - {series: 'baton_replica_lag_seconds{instance="a", replica="b"}', values: 0x10 30x10}
      - {series: 'baton_aof_last_write_ok{instance="a"}', values: 1x10 0x10}
      - {series: 'baton_memory_used_bytes{instance="a"}', values: 50x10 95x10}
      - {series: 'baton_memory_max_bytes{instance="a"}', values: 100x20}
      - {series: 'baton_memory_used_bytes{instance="unlimited"}', values: 95x20}
      - {series: 'baton_memory_max_bytes{instance="unlimited"}', values: 0x20}
      - {series: 'baton_memory_used_bytes{instance="cache"}', values: 100x20}
      - {series: 'baton_memory_max_bytes{instance="cache"}', values: 100x20}
      - {series: 'baton_evicted_keys_total{instance="cache"}', values: 0+5x20}
      - {series: 'baton_rejected_connections_total{instance="a"}', values: 0x10 1+1x10}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 10m
        exp_samples: []
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples: [{labels: "{}", value: 10}]
      - expr: count(count by (alertname) (ALERTS{alertstate="firing"}))
        eval_time: 20m
        exp_samples: [{labels: "{}", value: 10}]
