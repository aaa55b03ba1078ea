# The default values of release 0.1.0, which users have copied, and which --reuse-values keeps.
image:
  repository: pampero
  tag: ""
  pullSecrets: []
config: |
  regions:
  - id: uruguay
    images: /data/scans
    bounds: {south: -35, north: -30, west: -58.5, east: -53}
  sites:
  - {id: La Jacinta, kind: pv, region: uruguay, latitude: -31.4321, longitude: -57.9084, capacity_mw: 50}
configFiles: {}
data:
  existingClaim: ""
kafka:
  brokers: pampero-kafka-bootstrap:9093
  partitions: 12
  replication: 3
  prefix: ""
  caSecret: pampero-cluster-ca-cert
  sasl:
    secret: pampero-kafka-user
    username: pampero-kafka-user
    mechanism: SCRAM-SHA-512
redis:
  url: redis://pampero-redis:6379/0
  passwordSecret: pampero-redis
  caSecret: ""
gateway:
  tlsSecret: pampero-gateway-tls
  tokensSecret: pampero-tokens
  serviceType: ClusterIP
peers:
  tlsSecret: pampero-peer-tls
  tokenSecret: pampero-peer-token
services:
  ingest: {replicas: 1, cpu: 100m, memory: 512Mi}
  motion: {replicas: 1, maxReplicas: 4, lag: 2, cpu: 100m, memory: 512Mi}
  imagecast: {replicas: 1, maxReplicas: 4, lag: 2000, cpu: 250m, memory: 1Gi}
  irradiance: {replicas: 1, maxReplicas: 12, lag: 2000, cpu: 100m, memory: 768Mi}
  pv: {replicas: 1, maxReplicas: 12, lag: 2000, cpu: 100m, memory: 768Mi}
  wind: {replicas: 1, maxReplicas: 12, lag: 200, cpu: 100m, memory: 768Mi}
  portfolio: {replicas: 1, maxReplicas: 4, lag: 2000, cpu: 50m, memory: 256Mi}
  verification: {replicas: 1, maxReplicas: 12, lag: 5000, cpu: 100m, memory: 384Mi}
  gateway: {replicas: 2, cpu: 250m, memory: 768Mi}
env: {PAMPERO_KEEP_FORECASTS: 3d}
nodeSelector: {}
tolerations: []
fit:
  enabled: true
  schedule: "17 3 * * 0"
  cpu: "1"
  memory: 2Gi
keda:
  enabled: false
monitoring:
  serviceMonitor: false
  alerts: false
  dashboard: false
  labels: {}
networkPolicy:
  enabled: true
  gatewayFrom: []
  metricsFrom:
  - namespaceSelector:
      matchLabels: {kubernetes.io/metadata.name: monitoring}
  egressPorts: [9092, 9093, 6379]
