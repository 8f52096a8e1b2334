# Alert rules for Prometheus. They expect servers and sentinels to be scraped by a job named baton.
groups:
  - name: baton
    rules:
      - alert: BatonNodeDown
        expr: up{job="baton"} == 0
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} does not answer."}

      - alert: BatonMasterDown
        expr: max by (group) (baton_group_master_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "No sentinel sees a master of {{ $labels.group }}. Ask SENTINEL DOCTOR why."}

      - alert: BatonMasterRefusesWrites
        expr: baton_fit{role="primary"} == 0 and on (job, instance) baton_master == 1 and on (job, instance) baton_loading == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} is a master, but takes no writes."}

      - alert: BatonCannotFailOver
        expr: max by (group) (baton_group_quorum_ok * baton_group_promotable_replicas) == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.group }} lacks the sentinels or a replica for a failover."}

      - alert: BatonFailedOver
        expr: max by (group) (increase(baton_group_failovers_total[10m])) > 0
        labels: {severity: info}
        annotations: {summary: "{{ $labels.group }} has a new master."}

      - alert: BatonReplicaCutOff
        expr: baton_master_link_up == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has no link to its master."}

      - alert: BatonReplicaRefusesSync
        expr: baton_sync_refused == 1
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} will not follow its master. INFO replication says why."}

      - alert: BatonRolledBack
        expr: increase(baton_rollbacks_total[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} discarded writes. Look for a rollback file in its dir."}

      - alert: BatonReplicaLags
        expr: baton_replica_lag_seconds > 10 or baton_replica_lag_bytes > 64 * 1024 * 1024
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.replica }} is falling behind {{ $labels.instance }}."}

      - alert: BatonCannotPersist
        expr: baton_rdb_last_save_ok == 0 or baton_aof_last_write_ok == 0 or baton_aof_last_rewrite_ok == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} cannot write its data to disk."}

      - alert: BatonMemoryNearlyFull
        expr: baton_memory_used_bytes / (baton_memory_max_bytes > 0) > 0.9 unless increase(baton_evicted_keys_total[1h]) > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is near maxmemory, and evicts nothing."}

      - alert: BatonRefusesConnections
        expr: increase(baton_rejected_connections_total[5m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} turns clients away: see maxclients and protected-mode."}
