# Kafka and Redis with no TLS or passwords, as on a trial cluster.
kafka: {brokers: "kafka:9092", replication: 1, caSecret: "", sasl: {secret: ""}}
redis: {passwordSecret: ""}
fit: {enabled: false}
keda: {enabled: true}
networkPolicy: {enabled: false}
