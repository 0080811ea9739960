# Prometheus alerting rules. Every worker reports the same job gauges, hence max by (job_name).
groups:
  - name: holespan
    rules:
      # Two nightly runs, and two hours for the second to finish. A job that never succeeded reports 0.
      - alert: HolespanScoresStale
        expr: |
          time() - max by (job_name) (holespan_job_last_success_timestamp_seconds > 0) > 50 * 3600
          unless max by (job_name) (holespan_job_next_run_timestamp_seconds) == 0
        for: 10m
        annotations:
          summary: "The scores of {{ $labels.job_name }} are {{ $value | humanizeDuration }} old"
      - alert: HolespanNeverSucceeded
        expr: |
          max by (job_name) (holespan_job_last_success_timestamp_seconds) == 0
          unless max by (job_name) (holespan_job_next_run_timestamp_seconds) == 0
        for: 50h
        annotations:
          summary: "{{ $labels.job_name }} has a schedule and has never succeeded"
      - alert: HolespanRunFailed
        expr: max by (job_name) (holespan_job_last_failed) == 1
        annotations:
          summary: "The last run of {{ $labels.job_name }} failed"
      # The rules above are silent when there is nothing to scrape.
      - alert: HolespanDown
        expr: absent(holespan_state_up == 1)
        for: 10m
        annotations:
          summary: "No holespan serve is up with its state store"
