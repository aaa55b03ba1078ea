image:
  # Build the Dockerfile, and push it to a registry of your own.
  repository: pampero
  # Empty takes the chart's appVersion.
  tag: ""
  pullSecrets: []

# The text of pampero.yaml: --set-file config=pampero.yaml. Files on the data volume are under /data.
config: |
  regions:
  - id: uruguay
    images: /data/scans
    bounds: {south: -35, north: -30, west: -58.5, east: -53}
  sites:
  - {id: La Jacinta, kind: pv, region: uruguay, latitude: -31.4321, longitude: -57.9084, capacity_mw: 50}
# More files beside pampero.yaml, by name, such as a table of sites. All together stay under 1 MB.
configFiles: {}

# The volume that `ingest` and `fit` have at /data, with scans, measurements and weather. With no
# claim it is an empty scratch folder, which is enough for scans from S3 and measurements by gRPC;
# but each new pod then fetches its weather again, since the cache is /data/weather-cache.
data:
  existingClaim: ""

weather:
  # A Secret with Open-Meteo's `key`.
  keySecret: ""

# As `serve --replay-from` and the rest, to serve a past or simulated day.
replay: {from: "", until: "", speed: ""}

# Refuse to install or upgrade while a Secret, a key in it or the claim is missing.
preflight: true

kafka:
  brokers: pampero-kafka-bootstrap:9093
  # Of each topic that Pampero creates. No service is scaled beyond this many replicas.
  partitions: 12
  replication: 3
  # Before the name of every topic and consumer group.
  prefix: ""
  # A Secret with ca.crt. It turns TLS on.
  caSecret: pampero-cluster-ca-cert
  # `certificate` (mutual TLS), `sasl` or `none`. `auto` is `certificate` if you name another Secret
  # for that; else `none` if sasl.secret is empty; else `sasl` if you change any of its values,
  # turn TLS off, or its Secret is found to hold a password; and else `certificate`.
  login: auto
  # A Secret, and the keys of the client's certificate and private key in it.
  certificate: {secret: pampero-kafka-user, cert: user.crt, key: user.key}
  sasl:
    # A Secret with `password`.
    secret: pampero-kafka-user
    username: pampero-kafka-user
    # PLAIN, SCRAM-SHA-256 or, if empty, SCRAM-SHA-512. The image's librdkafka is too old for SCRAM
    # with Kafka 4.
    mechanism: ""

redis:
  # rediss:// for TLS.
  url: redis://pampero-redis:6379/0
  # Secrets with `password`, and with ca.crt.
  passwordSecret: pampero-redis
  caSecret: ""

# The archive; without it, Redis holds that too. To add it later, see docs/operations.md.
postgres:
  # Such as postgresql://pampero@pampero-postgres/pampero, with no password.
  url: ""
  # A Secret with `password`.
  passwordSecret: pampero-postgres
  # A Secret with ca.crt. The server must then show a certificate for its name.
  caSecret: ""
  # In place of PAMPERO_KEEP_FORECASTS below.
  keepForecasts: 1100d

gateway:
  # A Secret with tls.crt and tls.key, for the name that clients use.
  tlsSecret: pampero-gateway-tls
  # A Secret with tokens.yaml.
  tokensSecret: pampero-tokens
  serviceType: ClusterIP
  # How long a replica serves on before it stops: the time that your load balancer takes to drop it,
  # and 11 seconds for its clients to move.
  drainSeconds: 20

# Between the gateway and `verification`, `pv` and `wind`.
peers:
  # A Secret with tls.crt, tls.key and ca.crt, for the names RELEASE-verification, -pv and -wind.
  tlsSecret: pampero-peer-tls
  # A Secret with `token`.
  tokenSecret: pampero-peer-token

# Sized for 1,000 plants in regions of up to 2000 × 2000 km; docs/operations.md has the measurements.
# There are no CPU limits: the work comes in a burst after each scan, and a limit would delay it.
# `maxReplicas` and `lag`, the waiting messages for each replica, are for KEDA.
services:
  ingest: {replicas: 1, cpu: 50m, memory: 512Mi}
  motion: {replicas: 1, maxReplicas: 4, lag: 2, cpu: 50m, memory: 512Mi}
  imagecast: {replicas: 1, maxReplicas: 4, lag: 2000, cpu: 100m, memory: 1Gi}
  irradiance: {replicas: 1, maxReplicas: 12, lag: 2000, cpu: 50m, memory: 768Mi}
  pv: {replicas: 1, maxReplicas: 12, lag: 2000, cpu: 50m, memory: 768Mi}
  wind: {replicas: 1, maxReplicas: 12, lag: 200, cpu: 50m, memory: 768Mi}
  portfolio: {replicas: 1, maxReplicas: 4, lag: 2000, cpu: 50m, memory: 256Mi}
  verification: {replicas: 1, maxReplicas: 12, lag: 5000, cpu: 50m, memory: 384Mi}
  gateway: {replicas: 2, cpu: 100m, memory: 768Mi}

# For every container. A week of forecasts for 1,000 plants would not fit in the example Redis.
env: {PAMPERO_KEEP_FORECASTS: 3d}
nodeSelector: {}
tolerations: []

# It needs files on the data volume, or readings that came live, and fails with neither.
fit:
  enabled: true
  # UTC.
  schedule: "17 3 * * 0"
  # It takes whatever is idle, and so need not ask for much.
  cpu: 50m
  memory: 2Gi
  # On the node of `ingest`, as a ReadWriteOnce claim needs.
  besideIngest: true

# Scaling on consumer lag. It needs KEDA in the cluster.
keda:
  enabled: false
# Of the names that KEDA is given for brokers in this namespace.
clusterDomain: cluster.local

# These need the Prometheus operator.
monitoring:
  serviceMonitor: false
  alerts: false
  # A ConfigMap with the label that Grafana's sidecar looks for.
  dashboard: false
  # On those three, for the operator's selectors.
  labels: {}

networkPolicy:
  enabled: true
  # Who may call the gateway, and who may read metrics, as NetworkPolicy peers. Empty is anyone.
  gatewayFrom: []
  metricsFrom:
  - namespaceSelector:
      matchLabels: {kubernetes.io/metadata.name: monitoring}
  # Pods reach DNS, the ports in the servers' addresses above, and these, such as other brokers'.
  egressPorts: [9092, 9093, 6379]
  # `ingest` and `fit` also reach these, for S3 and weather providers.
  fetchPorts: [443]
