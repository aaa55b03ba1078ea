global:
  scrape_interval: 30s
rule_files: [alerts.yaml]
scrape_configs:
- job_name: pampero
  static_configs:
  - targets: [ingest:9464, motion:9464, imagecast:9464, irradiance:9464, pv:9464, wind:9464,
              portfolio:9464, verification:9464, gateway:9464]
