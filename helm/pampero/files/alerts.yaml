groups:
- name: pampero
  rules:
  - alert: PamperoStaleScans
    expr: >-
      max by (region) (pampero_scan_age_seconds) > 2700
      and on (region) max by (region) (pampero_region_daylight) == 1
    for: 10m
    labels: {severity: critical}
    annotations:
      summary: No scan of {{ $labels.region }} for over 45 minutes, by day
      runbook: >-
        Its solar forecasts are falling back, and say so. Read the log of `ingest` for files that
        it passed over and for errors from S3. If the folder or bucket itself has no new files, the
        outage is upstream: check the satellite operator's notices, and add the stand-by
        satellite's bucket. Missed scans are fetched by themselves afterwards.
  - alert: PamperoStaleWeather
    # A site with one run a day is in order up to 24 hours and that run's own delay.
    expr: max(pampero_weather_age_seconds) > 32 * 3600
    for: 30m
    labels: {severity: critical}
    annotations:
      summary: A site's newest weather run is over 32 hours old
      runbook: >-
        Forecasts go on from the run before, until that runs out. The gateway's page lists the
        sites on fallback. The log of `ingest` names a provider that refuses or is out of reach:
        check its key, its endpoint and the network policy's ports. For files, check the job that
        delivers them; `pampero convert FILE` shows why one could not be read.
  - alert: PamperoConsumerLag
    # A burst after each scan is normal. A queue that never empties is not.
    expr: min_over_time(sum by (service) (pampero_consumer_lag_messages)[15m:1m]) > 0
    for: 15m
    labels: {severity: warning}
    annotations:
      summary: "{{ $labels.service }} has not caught up with its messages for 15 minutes"
      runbook: >-
        Forecasts are late, and none is lost. If pampero_failures_total rises with the cause
        `unavailable`, mend Redis or Kafka. Otherwise add replicas, up to the number of
        partitions. One region is handled by one replica, so split a region that is too large.
  - alert: PamperoDeadLetters
    expr: sum by (service) (increase(pampero_dead_letters_total[30m])) > 0
    labels: {severity: warning}
    annotations:
      summary: "{{ $labels.service }} has set messages aside"
      runbook: >-
        Read pampero.dead-letters.v1: each record has the reason, the topic and the original
        bytes. The usual causes are a producer that sends a site which is not in the
        configuration, and a damaged scan file. Mend the source, then send the data again.
  - alert: PamperoLastingFallback
    # Sites with only images fall back every night, so solar services count by day alone.
    expr: >-
      sum by (service) (increase(pampero_fallbacks_total[1h]))
        / sum by (service) (increase(pampero_forecasts_total[1h])) > 0.5
      and on (service) (
        sum by (service) (pampero_forecasts_total{service="wind"})
        or (sum by (service) (pampero_forecasts_total) unless on () min(pampero_region_daylight) == 0))
    for: 1h
    labels: {severity: warning}
    annotations:
      summary: Most forecasts of {{ $labels.service }} have been fallbacks for an hour
      runbook: >-
        Each forecast's fallback_reason, which the gateway's page shows, names the missing input.
        Restore that input. If it is a model with too little history, supply the history and
        run `pampero fit`.
  - alert: PamperoPlantInTrouble
    expr: sum by (service) (increase(pampero_notices_total{service=~"pv|wind"}[2h])) > 0
    for: 30m
    labels: {severity: info}
    annotations:
      summary: A plant or farm of {{ $labels.service }} is not giving what its weather allows
      runbook: >-
        The gateway's page lists the sites with a notice, and since when. Their forecasts already
        follow the meter. Tell the plant's operator; if the work is planned, add it to the site's
        availability.
  - alert: PamperoSkillBelowReference
    expr: max by (variable) (pampero_skill_ratio) < 0
    for: 6h
    labels: {severity: warning}
    annotations:
      summary: Over 7 days, {{ $labels.variable }} forecasts are worse than persistence or its like
      runbook: >-
        Find the sites with negative skill on the gateway's page. Suspect their meters first: a
        clock that moved, a changed unit, an outage or curtailment with no setpoint. Then compare
        the plant's capacity and angles with the configuration; `pampero fit` warns of both.
  - alert: PamperoNotReady
    expr: max by (instance) (pampero_ready) == 0
    for: 10m
    labels: {severity: critical}
    annotations:
      summary: "{{ $labels.instance }} has not been ready for 10 minutes"
      runbook: >-
        The body of its /readyz names the cause, which is usually Kafka or Redis out of reach.
        It retries by itself, and needs no restart once the server is back.
  - alert: PamperoServiceGone
    # Every service has this series from its start.
    expr: >-
      absent(pampero_dead_letters_total{service="ingest"})
      or absent(pampero_dead_letters_total{service="motion"})
      or absent(pampero_dead_letters_total{service="imagecast"})
      or absent(pampero_dead_letters_total{service="irradiance"})
      or absent(pampero_dead_letters_total{service="pv"})
      or absent(pampero_dead_letters_total{service="wind"})
      or absent(pampero_dead_letters_total{service="portfolio"})
      or absent(pampero_dead_letters_total{service="verification"})
      or absent(pampero_dead_letters_total{service="gateway"})
    for: 5m
    labels: {severity: critical}
    annotations:
      summary: No replica of {{ $labels.service }} is running
      runbook: >-
        Its messages wait in Kafka, most of them for a day. `kubectl describe pod` tells why a pod
        is pending or was killed, and the first lines of its log name a wrong setting or a store
        that it waits for. If all are gone at once, check that Prometheus may scrape them.
  - alert: PamperoRedisMemory
    expr: max(pampero_redis_used_bytes / (pampero_redis_limit_bytes > 0)) > 0.8
    for: 10m
    labels: {severity: warning}
    annotations:
      summary: Redis has used {{ $value | humanizePercentage }} of its maxmemory
      runbook: >-
        When it is full, the services wait. Lower keep_forecasts, move the archive to PostgreSQL,
        or raise maxmemory, and the pod's memory by twice as much.
  - alert: PamperoArchiveDown
    expr: min(pampero_archive_up) == 0
    for: 5m
    labels: {severity: critical}
    annotations:
      summary: The archive has been out of reach for 5 minutes
      runbook: >-
        No forecast is made or served meanwhile, and the services catch up afterwards. The body of
        any /readyz says whether it is PostgreSQL or Redis, and why.
  - alert: PamperoArchiveStalled
    expr: >-
      sum(pampero_consumer_lag_messages{service="gateway"}) > 0
      and sum(increase(pampero_messages_total{service="gateway"}[10m])) == 0
    for: 5m
    labels: {severity: critical}
    annotations:
      summary: Forecasts wait for the archive, and none has entered it for 15 minutes
      runbook: >-
        The gateway's log has the cause, which is usually a full disk under PostgreSQL or a full
        Redis. Make room; the forecasts wait in Kafka for 7 days.
  - alert: PamperoGatewayCutOff
    # It stays ready without Kafka, to serve what is stored, and then has no lag to report.
    expr: sum(increase(pampero_failures_total{service="gateway", cause="unavailable"}[5m])) > 0
    for: 15m
    labels: {severity: critical}
    annotations:
      summary: The gateway has been failing to reach a server for 15 minutes
      runbook: >-
        It may be serving ever older forecasts. Its log names the server. If that is Kafka, check
        the brokers' names and the network policy; the forecasts wait there for 7 days.
