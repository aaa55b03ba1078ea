# Every optional part on, with fewer partitions than some services may have replicas.
data: {existingClaim: pampero-data}
configFiles: {sites.csv: "id,kind\n"}
kafka: {partitions: 6, prefix: grid.}
redis: {url: "rediss://redis.example:6380/1", caSecret: redis-ca}
gateway: {serviceType: LoadBalancer}
image: {pullSecrets: [registry]}
env: {PAMPERO_KEEP_FORECASTS: 3d}
nodeSelector: {kubernetes.io/arch: amd64}
tolerations: [{key: forecasts, operator: Exists}]
keda: {enabled: true}
monitoring: {serviceMonitor: true, alerts: true, dashboard: true, labels: {release: prometheus}}
networkPolicy:
  gatewayFrom: [{ipBlock: {cidr: 192.0.2.0/24}}]
